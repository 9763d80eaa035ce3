#pragma once

#include <algorithm>

#include "engine/audio/mono.h"
#include "engine/ramp.h"
#include "engine/simd/signal.h"

namespace polebank {

/// An input's own value or a connection's depth, as the audio thread plays it. All voices share it.
///
/// A change in the middle of a slice is written into that slice's samples, so it never forces the
/// renderer to cut the slice in two.
class Parameter {
 public:
  /// A value that has stood still for this long has settled, and is built into the schedules. One
  /// that is being played with is looked up for every slice, so changing it costs no new schedule.
  static constexpr Frame kSettleFrames = 32'768;

  explicit Parameter(double value) : target_(static_cast<float>(value)), ramp_(value) {}

  /// Starts `move` at `frame`. The frames before `rendered`, in the same slice, have been played.
  void change(Frame rendered, Frame frame, Move move) noexcept {
    fill(rendered, frame);
    ramp_ = ramp_.then(frame, move);
    steadyFrom_ = ramp_.end();
    target_ = static_cast<float>(move.target);
  }

  [[nodiscard]] bool isSettledAt(Frame frame) const noexcept {
    return frame >= steadyFrom_ + kSettleFrames;
  }
  [[nodiscard]] float target() const noexcept { return target_; }

  /// The values of the frames from `first` up to `end`, which lie in one slice.
  Signal read(Frame first, Frame end) noexcept {
    if (first >= steadyFrom_) [[likely]]
      return {&target_, 0};
    fill(first, end);
    return {&slice_[offsetInSlice(first)], 1};
  }

  [[nodiscard]] float at(Frame frame) const noexcept { return static_cast<float>(ramp_.at(frame)); }

 private:
  void fill(Frame first, Frame end) noexcept {
    // From the start of the slice, since another pack may yet ask for frames that this one skipped.
    first = std::max({first - offsetInSlice(first), ramp_.start(), filledUntil_});
    if (first >= end) return;
    ramp_.fill(first, {&slice_[offsetInSlice(first)], static_cast<std::size_t>(end - first)});
    filledUntil_ = end;
  }

  Frame steadyFrom_ = -kSettleFrames;
  float target_;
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
