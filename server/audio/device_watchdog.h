#pragma once

#include <algorithm>
#include <atomic>

#include "server/audio/callback_gate.h"
#include "server/audio/device.h"

namespace polebank::server {

/// Stands between a device and the sound, which it can be given and denied. It also watches the
/// device's pace, since the libraries report few deaths: a device just stops asking for sound, or
/// asks as fast as it can.
class DeviceWatchdog final : public AudioSource {
 public:
  DeviceWatchdog(const DeviceFormat& format, double time)
      : rate_(format.rate),
        channels_(format.channels),
        buffers_(format.buffers),
        born_(time),
        lastCall_(time) {}

  void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept override {
    notePace(static_cast<double>(interleaved.size()) / channels_ / rate_, time);
    const auto play = [&](AudioSource& source) {
      source.hear(heard_);
      source.fill(interleaved, time, afterXrun);
      if (wantsFade_.exchange(false)) gain_ = 0;
      if (gain_ < 1) fadeIn(interleaved);
    };
    if (isRacing_ || !gate_.pass(play)) std::ranges::fill(interleaved, 0.0F);
  }

  void hear(std::span<const float> interleaved) noexcept override { heard_ = interleaved; }

  [[nodiscard]] bool isRacing() const noexcept override { return isRacing_; }

  // The control thread's side.

  /// Sound that is already under way is faded in.
  void connect(AudioSource& source, bool isUnderWay) {
    wantsFade_ = isUnderWay;
    gate_.open(source);
  }

  void disconnect() { gate_.close(); }

  [[nodiscard]] bool isStalled(double time) const {
    const double patience = time - born_ < kStartSeconds ? kStartSeconds : kStallSeconds;
    return !gate_.isInside() && time - lastCall_ > patience + 2 * burst_;
  }

 private:
  static constexpr double kStallSeconds = 0.5;
  static constexpr double kStartSeconds = 2.5;  // PulseAudio can take two
  static constexpr double kMostAheadSeconds = 0.25;
  static constexpr double kLargestDrift = 0.02;
  static constexpr double kFadeSeconds = 0.02;

  void notePace(double length, double time) noexcept {
    burst_ = length * buffers_;
    const double limit = kMostAheadSeconds + 2 * burst_;
    const double elapsed = (time - lastCall_.exchange(time)) * (1 + kLargestDrift);
    ahead_ = std::clamp(ahead_ + length - elapsed, 0.0, limit);
    // Once it races, only a stretch at a sane pace shows that it is well again.
    if (ahead_ == limit) {
      racingUntil_ = time + 2 * kMostAheadSeconds;
      ahead_ = 0;
    }
    isRacing_ = time < racingUntil_;
  }

  void fadeIn(std::span<float> interleaved) noexcept {
    const auto step = static_cast<float>(1 / (kFadeSeconds * rate_ * channels_));
    for (float& sample : interleaved) {
      sample *= gain_ * gain_ * (3 - 2 * gain_);
      gain_ = std::min(gain_ + step, 1.0F);
    }
  }

  int rate_;
  int channels_;
  int buffers_;
  double born_;
  CallbackGate<AudioSource> gate_;
  std::atomic<double> lastCall_;
  std::atomic<double> burst_ = 0;  ///< seconds that it may ask for at once
  std::atomic<bool> isRacing_ = false;
  std::atomic<bool> wantsFade_ = false;
  std::span<const float> heard_;
  double ahead_ = 0;  ///< of the clock, in seconds of sound
  double racingUntil_ = 0;
  float gain_ = 1;
};

}  // namespace polebank::server
