#include "server/cli/hand_over.h"

#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "engine/refusal.h"
#include "io/files.h"

namespace polebank::server {
namespace {

/// Unlike argv[0], /proc knows the real folder of a program that was started through a link.
std::filesystem::path analysisProgram() {
  std::error_code error;
  const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", error);
  return error ? std::filesystem::path() : self.parent_path() / "polebank-analysis";
}

}  // namespace

bool hasAnalysisProgram() {
  std::error_code error;
  return exists(analysisProgram(), error);
}

const char* whyAnalysisIsMissing() {
  return "plot and fit-eq need the program polebank-analysis, which is not in the same folder as "
         "polebank. In a checkout, run ./dev build. Otherwise install cairo's development files "
         "(libcairo2-dev), and build and install Polebank again with -DPOLEBANK_ANALYSIS=ON.";
}

void handOverToAnalysis(char** argv) {
  const std::filesystem::path program = analysisProgram();
  execv(program.c_str(), argv);
  const std::string reason = std::generic_category().message(errno);
  throw Refusal("cannot run {}: {}", io::shownPath(program), reason);
}

}  // namespace polebank::server
