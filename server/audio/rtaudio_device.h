// JACK, PulseAudio (which PipeWire also speaks) and ALSA, through RtAudio 5.2 or 6.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "server/audio/device.h"

namespace polebank {

/// Best first. The names are RtAudio's own.
inline constexpr std::array<std::string_view, 3> kBackends{"jack", "pulse", "alsa"};

struct OutputInfo {
  unsigned id;
  std::string name;
  int channels;
  int preferredRate;
  std::vector<unsigned> rates;
  bool isDefault;
};

/// Empty if the backend's server is not running.
std::vector<OutputInfo> listOutputs(std::string_view backend);

/// Throws a Refusal that says why not.
std::unique_ptr<Device> openRtAudio(std::string_view backend, const DeviceRequest& request);

}  // namespace polebank
