// Where the sound goes, and whose thread asks for it.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/refusal.h"
#include "server/system/steady_clock.h"

namespace polebank::server {

class AudioSource {
 public:
  AudioSource() = default;
  AudioSource(const AudioSource&) = delete;
  AudioSource& operator=(const AudioSource&) = delete;
  virtual ~AudioSource() = default;

  /// Audio thread. `time` is when the block was due, in `steadySeconds`.
  virtual void fill(std::span<float> interleaved, double time, bool afterXrun) noexcept = 0;

  /// Audio thread. What has come in, for the `fill` that follows at once.
  virtual void hear(std::span<const float> /*interleaved*/) noexcept {}

  /// Whether it is being asked for sound far faster than that can be played.
  [[nodiscard]] virtual bool isRacing() const noexcept { return false; }
};

/// How scsynth is found and connected under JACK. Like scsynth, it also makes do with a device that
/// has too few channels.
struct ScsynthAudio {
  std::string jackServer = {};  ///< empty for the default
  std::string jackClient = "SuperCollider";

  // A client's name, or ports with commas between them, in place of the hardware.
  std::optional<std::string> jackOutputs = {};
  std::optional<std::string> jackInputs = {};

  // Without JACK, unless the request has names of its own.
  std::string device = {};
  std::string inputDevice = {};

  bool operator==(const ScsynthAudio&) const = default;
};

struct DeviceRequest {
  std::string backend = "auto";  ///< or jack, pulse, alsa, none
  std::string name;              ///< or a part of it, or as hw:1,0; empty for the default
  std::optional<int> rate;
  int block = 256;
  int channels = 2;
  bool insistsOnRate = true;                 ///< else `rate` is only preferred
  std::vector<std::string> passedOver = {};  ///< outputs that may not serve as the default
  int inputs = 0;
  std::string inputName = {};  ///< like `name`
  std::optional<ScsynthAudio> scsynth = {};

  bool operator==(const DeviceRequest&) const = default;
};

/// What a device really gave, which may not be what was asked for.
struct DeviceFormat {
  std::string backend;
  std::string name;
  int rate = 0;
  int block = 0;
  int channels = 0;
  int buffers = 1;  ///< how many blocks it asks for in one burst
  int latency =
      0;  ///< frames from a block's being asked for to its being heard, as far as is known

  [[nodiscard]] double bufferSeconds() const { return static_cast<double>(block) * buffers / rate; }
  bool operator==(const DeviceFormat&) const = default;
};

/// It is open from the start, and calls its source from `start` until it is destroyed. Opening,
/// starting and destroying one can block for as long as its sound server does.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  /// All but its rate and channels may change while it plays.
  [[nodiscard]] virtual DeviceFormat format() const = 0;
  virtual void start(AudioSource& source) = 0;

  /// Whether it will never play again, unless it is opened afresh.
  [[nodiscard]] virtual bool isGone() const = 0;

  /// The other outputs that were there when it was chosen, for `DeviceRequest::passedOver`.
  [[nodiscard]] virtual std::vector<std::string> passedOver() const { return {}; }
};

/// The device is there, but can never do as it is asked. Any other Refusal may pass with time.
class UnfitDevice : public Refusal {
 public:
  using Refusal::Refusal;
};

/// Best first.
inline constexpr std::array<std::string_view, 3> kBackends{"jack", "pulse", "alsa"};

/// Keeps the sound libraries' own complaints out of the log, and tells PipeWire to leave a named
/// device's sound where it is. It sets variables, so call it before any library has a thread.
void prepareSoundLibraries(const DeviceRequest& request);

/// For "auto" it tries each backend in turn, but takes no card from the user's sound server. Throws
/// a Refusal that says why not.
std::unique_ptr<Device> openDevice(const DeviceRequest& request);

}  // namespace polebank::server
