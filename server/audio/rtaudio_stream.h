#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "server/audio/buffer_gauge.h"
#include "server/audio/device.h"
#include "server/audio/rtaudio_compat.h"

namespace polebank::server {

/// Plays through RtAudio 5.2 or 6, on an output that has been chosen already: ALSA's default, or
/// the PulseAudio sink whose description is the format's name.
class RtAudioStream final : public Device {
 public:
  /// `wanted.buffers` is how many blocks the buffer should hold. Throws a Refusal.
  RtAudioStream(DeviceFormat wanted, BufferGauge::Reader reader);
  ~RtAudioStream() override;

  [[nodiscard]] DeviceFormat format() const override;
  [[nodiscard]] bool isGone() const override;
  void start(AudioSource& source) override;

  /// For any thread. It falls silent at once, and is gone.
  void abandon() { isAbandoned_ = true; }

 private:
  void play(std::span<float> interleaved);
  void measureLatency();

  std::unique_ptr<RtAudio> audio_;
  DeviceFormat format_;
  std::unique_ptr<BufferGauge> gauge_;
  std::atomic<AudioSource*> source_ = nullptr;
  std::atomic<double> lastCall_ = steadySeconds();
  std::atomic<long> blocks_ = 0;
  std::atomic<long> delay_ = 0;  ///< frames, as ALSA last told; PulseAudio never does
  std::atomic<bool> isAbandoned_ = false;
};

}  // namespace polebank::server
