#pragma once

#include <array>

#include "engine/format.h"

namespace polebank {

/// One slice of a signal that has a single float a frame. Such signals are worked on a vector of
/// frames at a time, so there is room for the last vector to run over the end.
using MonoSlice = std::array<float, kSliceFrames + kMaxLanes>;

}  // namespace polebank
