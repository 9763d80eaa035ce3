#pragma once

#include <string>
#include <string_view>

#include "protocol/pole/score.h"

namespace polebank::protocol {

/// Merges a .pole, .osc, .scsyndef, MIDI or Scala file into `score`. It tells them apart by their
/// names and their first bytes, and throws as `Score::add` does.
void addFile(Score& score, const std::string& name, std::string bytes);

/// For a file that can only be a score of scsynth's.
void addOscScore(Score& score, const std::string& name, std::string_view bytes);

bool isNameOfSynthDefs(std::string_view name);

/// Merges in a .scsyndef file, as a /d_recv at time 0.
void addSynthDefs(Score& score, const std::string& name, std::string bytes, Score::Kind kind);

}  // namespace polebank::protocol
