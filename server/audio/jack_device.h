// JACK, spoken to directly: RtAudio survives neither its death nor a change of its period.
#pragma once

#include "server/audio/device.h"
#include "server/audio/outputs.h"

namespace polebank::server {

/// Each client that has audio inputs counts as a device.
std::vector<OutputInfo> listJackOutputs();

/// Throws a Refusal that says why not.
std::unique_ptr<Device> openJack(const DeviceRequest& request);

}  // namespace polebank::server
