// PulseAudio (which PipeWire also speaks) and ALSA, through RtAudio 5.2 or 6.
#pragma once

#include "server/audio/device.h"

namespace polebank::server {

std::vector<OutputInfo> listRtAudioOutputs(std::string_view backend);

/// Throws a Refusal that says why not.
std::unique_ptr<Device> openRtAudio(const DeviceRequest& request);

}  // namespace polebank::server
