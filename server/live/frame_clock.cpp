#include "server/live/frame_clock.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace polebank::server {
namespace {

constexpr double kBandwidth = 0.15;  // radians a second
/// A block that comes later than this was held up, and says little about the clock.
constexpr double kLargestError = 0.001;
constexpr double kLargestDrift = 0.005;
constexpr double kWindowSeconds = 0.25;

}  // namespace

void FrameClock::observe(Frame frame, double time) {
  if (!isRunning()) {
    frame_ = frame;
    time_ = time;
    age_ = 0;
    window_ = {};
    return;
  }
  const double step = static_cast<double>(frame - frame_) * period_;
  frame_ = frame;
  time_ += step;
  age_ += step;

  const double error = time - time_;
  const double trusted = std::clamp(error, -kLargestError, kLargestError);
  // At first the loop is a plain average, which settles far sooner.
  time_ += trusted * std::min(1.0, step * std::max(std::numbers::sqrt2 * kBandwidth, 2 / age_));
  period_ *= 1 + trusted * step * kBandwidth * kBandwidth;
  period_ = std::clamp(period_, nominalPeriod_ * (1 - kLargestDrift),
                       nominalPeriod_ * (1 + kLargestDrift));
  jumpIfLost(error);
}

/// Jitter comes and goes. An error that every block of a window shares is real.
void FrameClock::jumpIfLost(double error) {
  window_.least = std::min(window_.least, error);
  window_.most = std::max(window_.most, error);
  if (age_ - window_.start < kWindowSeconds) return;
  if (window_.least > kLargestError) time_ += window_.least;
  if (window_.most < -kLargestError) time_ += window_.most;
  window_ = {.start = age_};
}

Frame FrameClock::frameAt(double time) const {
  return frame_ + std::llround((time - time_) / period_);
}

}  // namespace polebank::server
