#pragma once

#include <array>
#include <span>

#include "engine/format.h"
#include "engine/simd/signal.h"

namespace polebank {

/// An output summed over its instrument's voices, which is how other instruments hear it.
class Bus {
 public:
  /// `samples` begin at frame `first` and lie in one slice.
  void write(Frame first, std::span<const float> samples) noexcept {
    writtenUntil_ = first;
    for (const float sample : samples) {
      if (sample != slice_[offsetInSlice(writtenUntil_ - 1)]) changedAt_ = writtenUntil_;
      slice_[offsetInSlice(writtenUntil_++)] = sample;
    }
  }

  /// Steady if it has stood still since `first`, so a knob in /main costs no more than a constant.
  [[nodiscard]] Signal read(Frame first) const noexcept {
    return {&slice_[offsetInSlice(first)], changedAt_ <= first ? 0 : 1};
  }

  /// The frame before `frame`, or silence if nobody was listening then.
  [[nodiscard]] Signal readLate(Frame frame) const noexcept {
    static constexpr float kSilence = 0;
    return {writtenUntil_ == frame ? &slice_[offsetInSlice(frame - 1)] : &kSilence, 0};
  }

 private:
  std::array<float, kSliceFrames> slice_{};
  Frame writtenUntil_ = 0;
  Frame changedAt_ = 0;
};

}  // namespace polebank
