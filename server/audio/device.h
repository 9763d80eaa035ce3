// Where the sound goes, and whose thread asks for it.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

namespace polebank {

/// Seconds on a clock that never steps.
double steadySeconds() noexcept;

class AudioSource {
 public:
  AudioSource() = default;
  AudioSource(const AudioSource&) = delete;
  AudioSource& operator=(const AudioSource&) = delete;
  virtual ~AudioSource() = default;

  /// Audio thread. `time` is when the block was due, in `steadySeconds`.
  virtual void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept = 0;
};

struct DeviceRequest {
  std::string backend = "auto";  ///< or jack, pulse, alsa, none
  std::string name;              ///< or a part of it; empty for the default
  std::optional<int> rate;
  int block = 256;
  int channels = 2;
};

/// What a device really gave, which may not be what was asked for.
struct DeviceFormat {
  std::string backend;
  std::string name;
  int rate = 0;
  int block = 0;
  int channels = 0;
  int buffers = 1;  ///< how many blocks it may ask for in one burst
};

/// It is open from the start, and calls its source from `start` until it is destroyed.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] virtual const DeviceFormat& format() const = 0;
  virtual void start(AudioSource& source) = 0;
};

/// Throws a Refusal that says why not. For "auto" it tries JACK, PulseAudio and ALSA, and falls
/// back to no device with a warning.
std::unique_ptr<Device> openDevice(const DeviceRequest& request);

}  // namespace polebank
