#pragma once

#include <cstddef>
#include <span>

namespace polebank {

/// Takes the click out of a loop that runs from `start` to the end of `sound`, and keeps its
/// length. Its last few milliseconds fade into what leads up to its start. A seam that is no
/// rougher than the sound around it is left alone, and so is a loop short enough to be a waveform.
void mendSeam(std::span<float> sound, std::size_t start, int rate);

}  // namespace polebank
