#pragma once

#include <algorithm>

#include "protocol/osc/timetag.h"
#include "server/live/frame_clock.h"

namespace polebank::server {

/// Turns timetags into frames: from the wall clock to the steady clock, and from there to the
/// device's.
class Timeline {
 public:
  explicit Timeline(int rate) : clock_(rate) {}

  [[nodiscard]] FrameClock& clock() { return clock_; }

  /// Takes a reading of both clocks at one moment. They run at one speed, so it matters only if the
  /// wall clock has been set or the machine has slept.
  void compare(protocol::Timetag wall, double steady) {
    constexpr double kSmallestStep = 0.002;
    if (wall_.isImmediate() || std::abs(steadyAt(wall) - steady) > kSmallestStep) {
      wall_ = wall;
      steady_ = steady;
      promisedTime_ = {};
    }
  }

  /// The clock's estimate moves a little from one call to the next. That must not swap two
  /// messages, or part those that share a timetag, so this keeps to what it last promised.
  [[nodiscard]] Frame frameAt(protocol::Timetag time) const {
    const Frame frame = clock_.frameAt(steadyAt(time));
    if (promisedTime_.isImmediate()) return frame;
    if (time == promisedTime_) return promisedFrame_;
    return time.secondsAfter(promisedTime_) > 0 ? std::max(frame, promisedFrame_)
                                                : std::min(frame, promisedFrame_);
  }

  void promise(protocol::Timetag time, Frame frame) {
    promisedTime_ = time;
    promisedFrame_ = frame;
  }

 private:
  [[nodiscard]] double steadyAt(protocol::Timetag time) const {
    return steady_ + time.secondsAfter(wall_);
  }

  FrameClock clock_;
  protocol::Timetag wall_;
  double steady_ = 0;
  protocol::Timetag promisedTime_;
  Frame promisedFrame_ = 0;
};

}  // namespace polebank::server
