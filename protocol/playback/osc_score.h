// scsynth's non-real-time scores: OSC bundles, each after its length in four bytes, whose timetags
// count from 0.
#pragma once

#include <string_view>
#include <vector>

#include "engine/format.h"
#include "protocol/pole/score.h"

namespace polebank::protocol {

bool looksLikeOscScore(std::string_view bytes);

/// Throws a Refusal that says where it is damaged. A bundle that only marks a time gives /none.
std::vector<Score::Event> readOscScore(std::string_view bytes, const WarnAt& warn);

/// The nearest frame to `seconds` within the slice that it is in, since that slice is to hear it.
Frame frameOfBundle(double seconds, int rate);

/// How many frames scsynth writes for a score whose last bundle is at `seconds`.
Frame lengthOnScsynth(double seconds, int rate);

}  // namespace polebank::protocol
