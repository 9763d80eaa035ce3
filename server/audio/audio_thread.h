#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <span>
#include <tuple>
#include <utility>

#include "engine/engine.h"
#include "server/audio/device.h"
#include "server/audio/overload_guard.h"
#include "server/audio/recorder.h"

namespace polebank::server {

/// All that the server does on the audio thread.
class AudioThread final : public AudioSource {
 public:
  /// A block's first frame, and when it was due.
  struct Tick {
    Frame frame = 0;
    double time = 0;
    bool afterXrun = false;
  };

  /// `recorder` may be null.
  AudioThread(Engine& engine, Recorder* recorder) : engine_(engine), recorder_(recorder) {}

  void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept override {
    constexpr double kLoadMemorySeconds = 0.5;
    const double began = steadySeconds();
    const Frame first = engine_.nextFrame();
    std::ignore = ticks_.push({first, time, afterXrun});  // the clock can do without a few
    engine_.renderer().render(interleaved, std::exchange(heard_, {}));
    if (recorder_ != nullptr) recorder_->push(interleaved);

    if (afterXrun) ++xruns_;
    const double length = engine_.format().seconds(engine_.nextFrame() - first);
    const double busy = steadySeconds() - began;
    load_ = (load_ * kLoadMemorySeconds + busy) / (kLoadMemorySeconds + length);
    meter(interleaved, length);
    if (const double share = guard_.shareToShed(busy, length); share > 0 && shedsVoices_) {
      engine_.renderer().shed(share);
    }
  }

  void hear(std::span<const float> interleaved) noexcept override { heard_ = interleaved; }

  // Only while no device is calling.
  void setRecorder(Recorder* recorder) { recorder_ = recorder; }

  /// For when the time that rendering takes is the time that the device waits.
  void shedUnderOverload() { shedsVoices_ = true; }

  // The control thread's side.
  [[nodiscard]] bool takeTick(Tick& tick) { return ticks_.pop(tick); }
  [[nodiscard]] std::uint64_t xruns() const { return xruns_; }
  /// The share of real time spent rendering, lately.
  [[nodiscard]] double load() const { return load_; }

  /// A channel's level, which falls by 20 dB a second after each peak.
  [[nodiscard]] float peak(int channel) const { return peaks_.at(channel); }

 private:
  void meter(std::span<const float> interleaved, double length) noexcept {
    constexpr float kFloor = 1e-10F;
    if (std::exchange(lastLength_, length) != length) {
      fall_ = static_cast<float>(std::pow(0.1, length));
    }
    const auto channels = static_cast<std::size_t>(engine_.format().channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      float level = peaks_[channel].load(std::memory_order_relaxed) * fall_;
      for (std::size_t i = channel; i < interleaved.size(); i += channels) {
        level = std::max(level, std::abs(interleaved[i]));
      }
      peaks_[channel].store(level > kFloor ? level : 0, std::memory_order_relaxed);
    }
  }

  SpscQueue<Tick> ticks_{4'096};
  Engine& engine_;
  Recorder* recorder_;
  std::atomic<std::uint64_t> xruns_ = 0;
  std::atomic<double> load_ = 0;
  std::array<std::atomic<float>, limits::kMaxChannels> peaks_{};
  std::span<const float> heard_;
  double lastLength_ = 0;
  float fall_ = 1;  ///< of the peaks, in a block of that length
  OverloadGuard guard_;
  bool shedsVoices_ = false;
};

}  // namespace polebank::server
