#pragma once

#include <atomic>
#include <cstdint>
#include <tuple>

#include "engine/engine.h"
#include "server/audio/device.h"
#include "server/audio/recorder.h"

namespace polebank {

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
    engine_.renderer().render(interleaved);
    if (recorder_ != nullptr) recorder_->push(interleaved);

    if (afterXrun) ++xruns_;
    const double length = engine_.format().seconds(engine_.nextFrame() - first);
    const double busy = steadySeconds() - began;
    load_ = (load_ * kLoadMemorySeconds + busy) / (kLoadMemorySeconds + length);
  }

  // The control thread's side.
  [[nodiscard]] bool takeTick(Tick& tick) { return ticks_.pop(tick); }
  [[nodiscard]] std::uint64_t xruns() const { return xruns_; }
  /// The share of real time spent rendering, lately.
  [[nodiscard]] double load() const { return load_; }

 private:
  SpscQueue<Tick> ticks_{4'096};
  Engine& engine_;
  Recorder* recorder_;
  std::atomic<std::uint64_t> xruns_ = 0;
  std::atomic<double> load_ = 0;
};

}  // namespace polebank
