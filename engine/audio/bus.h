#pragma once

#include "engine/audio/mono.h"
#include "engine/simd/signal.h"

namespace polebank {

/// An output as one signal: summed over its instrument's voices, which is how other instruments
/// hear it.
class Bus {
 public:
  /// Where to put the frames from `first` up to `end`, which lie in one slice.
  [[nodiscard]] float* write(Frame first, Frame end) noexcept {
    writtenUntil_ = steadyFrom_ = end;
    return &slice_[offsetInSlice(first)];
  }

  /// Says that the frames just written, from `first` on, are all the same. That makes a knob in
  /// /main cost no more than a constant.
  void markSteady(Frame first) noexcept { steadyFrom_ = first; }

  /// `first` is among the frames written in this slice.
  [[nodiscard]] Signal read(Frame first) const noexcept {
    return {&slice_[offsetInSlice(first)], first >= steadyFrom_ ? 0 : 1};
  }

  /// The frame before `frame`, or silence if nobody was listening then.
  [[nodiscard]] Signal readLate(Frame frame) const noexcept {
    static constexpr float kSilence = 0;
    return {writtenUntil_ == frame ? &slice_[offsetInSlice(frame - 1)] : &kSilence, 0};
  }

 private:
  Frame writtenUntil_ = 0;
  Frame steadyFrom_ = 0;
  MonoSlice slice_{};
};

}  // namespace polebank
