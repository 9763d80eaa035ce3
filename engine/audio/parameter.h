#pragma once

#include <algorithm>

#include "engine/audio/mono.h"
#include "engine/ramp.h"
#include "engine/simd/aligned_floats.h"
#include "engine/simd/signal.h"

namespace polebank {

/// An input's own value or a connection's depth, as the audio thread plays it. All voices share it.
///
/// A change in the middle of a slice is written into that slice's samples, so it never forces the
/// renderer to cut the slice in two.
class Parameter {
 public:
  explicit Parameter(double value) : ramp_(value) { aimAt(value); }

  /// Starts `move` at `frame`. The frames before `rendered`, in the same slice, have been played.
  void change(Frame rendered, Frame frame, Move move) noexcept {
    fill(rendered, frame);
    ramp_ = ramp_.then(frame, move);
    steadyFrom_ = ramp_.end();
    aimAt(move.target);
  }

  /// The values of the frames from `first` up to `end`, which lie in one slice.
  Signal read(Frame first, Frame end) noexcept {
    if (isSteadyAt(first)) [[likely]]
      return {&target_, 0};
    fill(first, end);
    return {&slice_[offsetInSlice(first)], 1};
  }

  [[nodiscard]] bool isSteadyAt(Frame frame) const noexcept { return frame >= steadyFrom_; }

  /// While it is steady: its value in every lane, which will do for a pack as it is.
  [[nodiscard]] Signal steadyRow() const noexcept { return {targetRow_.data(), 0}; }

  [[nodiscard]] float at(Frame frame) const noexcept { return static_cast<float>(ramp_.at(frame)); }

 private:
  void aimAt(double target) noexcept {
    target_ = static_cast<float>(target);
    targetRow_.fill(target_);
  }

  void fill(Frame first, Frame end) noexcept {
    first = std::max(first, filledUntil_);
    if (first >= end) return;
    ramp_.fill(first, {&slice_[offsetInSlice(first)], static_cast<std::size_t>(end - first)});
    filledUntil_ = end;
  }

  alignas(kVectorAlignment) std::array<float, kMaxLanes> targetRow_{};
  Frame steadyFrom_ = 0;
  float target_ = 0;
  Ramp ramp_;
  Frame filledUntil_ = 0;
  MonoSlice slice_{};
};

/// What scales the whole output.
struct OutputLevels {
  Parameter volume{1};  ///< before the output is held within full scale
  Parameter fade{1};    ///< after
};

}  // namespace polebank
