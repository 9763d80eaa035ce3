#pragma once

#include <string>

#include "protocol/pole/score.h"

namespace polebank::protocol {

/// Merges a .pole, .osc, MIDI or Scala file into `score`. It tells them apart by their names and
/// their first bytes, and throws as `Score::add` does.
void addFile(Score& score, const std::string& name, std::string bytes);

}  // namespace polebank::protocol
