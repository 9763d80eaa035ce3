#pragma once

#include <vector>

#include "engine/format.h"
#include "engine/simd/aligned_floats.h"

namespace polebank {

/// The index of a buffer in a Scratch.
using Buffer = int;
inline constexpr Buffer kNoBuffer = -1;

/// Buffers for the signals between nodes, each one slice of one pack. Nothing in them matters from
/// one stretch of frames to the next, so successive plans share them.
class Scratch {
 public:
  Scratch(int buffers, int lanes)
      : floatsPerBuffer_(std::ptrdiff_t{kSliceFrames} * lanes),
        floats_(static_cast<std::size_t>(buffers * floatsPerBuffer_)),
        strides_(buffers) {}

  [[nodiscard]] int buffers() const noexcept { return static_cast<int>(strides_.size()); }
  [[nodiscard]] float* rows(Buffer buffer) noexcept {
    return floats_.data() + buffer * floatsPerBuffer_;
  }

  /// Of the signal last written there.
  [[nodiscard]] std::ptrdiff_t& stride(Buffer buffer) noexcept { return strides_[buffer]; }

 private:
  std::ptrdiff_t floatsPerBuffer_;
  AlignedFloats floats_;
  std::vector<std::ptrdiff_t> strides_;
};

}  // namespace polebank
