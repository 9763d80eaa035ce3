#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "engine/format.h"
#include "engine/simd/signal.h"

namespace polebank {

/// An output summed over its instrument's voices, which is how other instruments hear it.
class Bus {
 public:
  /// Where to put the frames from `first` up to `end`, which lie in one slice.
  std::span<float> write(Frame first, Frame end) noexcept {
    writtenUntil_ = end;
    return {&slice_[offsetInSlice(first)], static_cast<std::size_t>(end - first)};
  }

  /// Notes whether what was written stands still, so that a knob in /main costs no more than a
  /// constant.
  void finish(std::span<const float> written) noexcept {
    steady_ = std::ranges::all_of(written, [&](float sample) { return sample == written[0]; });
  }

  [[nodiscard]] Signal read(Frame first) const noexcept {
    return {&slice_[offsetInSlice(first)], steady_ ? 0 : 1};
  }

  /// The frame before `frame`, or silence if nobody was listening then.
  [[nodiscard]] Signal readLate(Frame frame) const noexcept {
    static constexpr float kSilence = 0;
    return {writtenUntil_ == frame ? &slice_[offsetInSlice(frame - 1)] : &kSilence, 0};
  }

 private:
  std::array<float, kSliceFrames> slice_{};
  Frame writtenUntil_ = 0;
  bool steady_ = false;
};

}  // namespace polebank
