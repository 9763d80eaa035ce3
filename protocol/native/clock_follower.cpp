#include "protocol/native/clock_follower.h"

#include <algorithm>
#include <cmath>

namespace polebank::protocol::native {

bool ClockFollower::isGone(Frame now) const {
  return now - lastTick_ > format_.frames(kLongestGapSeconds);
}

void ClockFollower::tick(Frame now, int sender) {
  now = std::max(now, transport_.since);
  const double periodAtOneBpm = 60.0 * format_.rate / kTicksPerBeat;
  if (isGone(now)) {
    timer_.startOver(periodAtOneBpm / bpm_, periodAtOneBpm / kFastestBpm);
    nextTick_ = std::llround(transport_.beatAt(now, format_.rate) * kTicksPerBeat);
  } else if (sender != sender_) {
    return;
  }
  sender_ = sender;
  lastTick_ = now;

  // Many clocks begin their ticks afresh when they start.
  const bool starts = isPlaying_ && !transport_.isRunning;
  starts ? timer_.skipTo(static_cast<double>(now)) : timer_.observe(static_cast<double>(now));
  bpm_ = std::max(periodAtOneBpm / timer_.period(), kSlowestBpm);
  if (transport_.isRunning) {
    steer(now);
  } else {
    transport_ = transport_.then(now, bpm_, 0, format_.rate);
    transport_.isRunning = starts;
  }
  if (isPlaying_) ++nextTick_;
}

/// The surer the timer is, the more gently. The tempo glides, because a delay's time follows it.
void ClockFollower::steer(Frame now) {
  const double due =
      static_cast<double>(nextTick_) + (static_cast<double>(now) - timer_.time()) / timer_.period();
  const double ticksBehind = due - transport_.beatAt(now, format_.rate) * kTicksPerBeat;
  const double ticksToCatchUp = std::max(timer_.memory() / 2.0, 2.0);
  const double haste = std::clamp(1 + ticksBehind / ticksToCatchUp, 0.5, 2.0);
  const Frame glide = timer_.isSettled() ? std::llround(timer_.period()) : 0;
  transport_ = transport_.then(now, bpm_ * haste, glide, format_.rate);
}

void ClockFollower::stop(Frame now) {
  isPlaying_ = false;
  locate(now, static_cast<double>(nextTick_) / kTicksPerBeat);
}

void ClockFollower::locate(Frame now, double beat) {
  nextTick_ = std::llround(beat * kTicksPerBeat);
  transport_ = {.since = std::max(now, transport_.since),
                .beat = static_cast<double>(nextTick_) / kTicksPerBeat,
                .fromBpm = bpm_,
                .bpm = bpm_,
                .isRunning = false};
}

void ClockFollower::expect(Frame now, double bpm) {
  if (!isGone(now)) return;
  bpm_ = bpm;
  locate(now, static_cast<double>(nextTick_) / kTicksPerBeat);
}

}  // namespace polebank::protocol::native
