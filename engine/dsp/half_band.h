// Doubling and halving the rate of a whole sound, with no delay. Silence lies beyond its ends.
#pragma once

#include <span>
#include <vector>

namespace polebank {

/// The even frames are the sound's own. What lies below 0.483 of the old rate has no image.
std::vector<float> doubleRate(std::span<const float> sound);

/// What lies below 0.45 of the new rate is kept, and nothing folds into it.
std::vector<float> halveRate(std::span<const float> sound);

/// How many frames at the lower rate each looks to either side.
inline constexpr int kDoublingReach = 96;
inline constexpr int kHalvingReach = 32;

}  // namespace polebank
