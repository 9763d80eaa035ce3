#include "protocol/native/tick_timer.h"

#include <algorithm>
#include <cmath>

namespace polebank::protocol::native {

void TickTimer::startOver(double period, double shortestPeriod) {
  *this = {};
  period_ = period;
  shortestPeriod_ = shortestPeriod;
}

void TickTimer::skipTo(double time) {
  time_ = time;
  memory_ = std::max(memory_, 1);
}

void TickTimer::observe(double time) {
  constexpr int kLongestMemory = 96;
  constexpr int kMissesOfAChange = 6;
  constexpr int kJitterMemory = 32;
  constexpr double kRoundingFrames = 2;
  if (memory_ == 0) {
    skipTo(time);
    return;
  }
  memory_ = std::min(memory_ + 1, kLongestMemory);
  double error = time - (time_ + period_);
  const double usual = 2 * jitter_ + kRoundingFrames;
  if (error * lastError_ <= 0) misses_ = 0;
  misses_ = std::abs(error) > usual ? misses_ + 1 : 0;
  if (misses_ == kMissesOfAChange) {
    memory_ = std::min(memory_, kMissesOfAChange);
    misses_ = 0;
  }
  if (memory_ > 2) {
    const double jump = std::min(std::abs(error - lastError_), usual + period_ / 10);
    jitter_ += (jump - jitter_) / std::min(memory_ - 2, kJitterMemory);
  }
  lastError_ = error;

  // A tick that was held up on its way says nothing of the tempo.
  if (isSettled()) error = std::clamp(error, -2 * usual, 2 * usual);
  const double share = error / (memory_ * (memory_ + 1));
  time_ += period_ + 2 * (2 * memory_ - 1) * share;
  period_ = std::max(period_ + 6 * share, shortestPeriod_);
}

}  // namespace polebank::protocol::native
