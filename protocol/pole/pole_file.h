#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "protocol/pole/score.h"

namespace polebank::protocol {

/// The messages of decoded .pole text, in the order of its lines. Throws a ScoreError for lines
/// that cannot be read, and a Refusal for the file as a whole. `name` is
/// printable.
std::vector<Score::Event> readPole(const std::string& name, std::string_view text,
                                   const WarnAt& warn);

}  // namespace polebank::protocol
