#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/format.h"

namespace polebank {

/// Notices a device that has died, which RtAudio does not report: JACK's stops asking for sound,
/// and PulseAudio's asks for it as fast as it can.
class DeviceWatch {
 public:
  enum class Verdict : std::uint8_t { kFine, kStalled, kRacing };

  DeviceWatch(int rate, double time) : rate_(rate), lastTime_(time), windowStart_(time) {}

  Verdict check(Frame frame, double time) {
    // A long gap between checks is this process being suspended, which is not the device's fault.
    stillFor_ = frame != lastFrame_ ? 0 : stillFor_ + std::min(time - lastTime_, kLongestGap);
    lastFrame_ = frame;
    lastTime_ = time;
    if (stillFor_ > kStallSeconds) return Verdict::kStalled;

    const double played = static_cast<double>(frame - windowFrame_) / rate_;
    if (played > time - windowStart_ + kMostAheadSeconds) return Verdict::kRacing;
    if (time - windowStart_ > 1) {
      windowStart_ = time;
      windowFrame_ = frame;
    }
    return Verdict::kFine;
  }

 private:
  static constexpr double kLongestGap = 0.1;
  static constexpr double kStallSeconds = 4;  // PulseAudio can take two to start
  static constexpr double kMostAheadSeconds = 4;

  int rate_;
  Frame lastFrame_ = 0;
  double lastTime_;
  double stillFor_ = 0;
  double windowStart_;
  Frame windowFrame_ = 0;
};

}  // namespace polebank
