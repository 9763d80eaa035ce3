// `plot` and `fit-eq` are run by a program of their own, so that the server needs no graphics.
#pragma once

namespace polebank::server {

/// Whether polebank-analysis is in the folder of this program. The PATH is not searched, since one
/// from another build would draw another engine's sound.
bool hasAnalysisProgram();

/// Tells the user how to get it.
const char* whyAnalysisIsMissing();

/// Replaces this process by polebank-analysis with the same arguments, or throws a Refusal.
[[noreturn]] void handOverToAnalysis(char** argv);

}  // namespace polebank::server
