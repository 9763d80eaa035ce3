// ALSA, through RtAudio.
#pragma once

#include "server/audio/device.h"
#include "server/audio/outputs.h"

namespace polebank::server {

/// The cards, and "default" if that is something else than one of them.
std::vector<OutputInfo> listAlsaOutputs();

/// Throws a Refusal that says why not.
std::unique_ptr<Device> openAlsa(const DeviceRequest& request);

}  // namespace polebank::server
