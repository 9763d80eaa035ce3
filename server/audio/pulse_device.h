// PulseAudio, which PipeWire also speaks, through RtAudio.
#pragma once

#include "server/audio/device.h"
#include "server/audio/outputs.h"

namespace polebank::server {

std::vector<OutputInfo> listPulseOutputs();

/// Throws a Refusal that says why not.
std::unique_ptr<Device> openPulse(const DeviceRequest& request);

}  // namespace polebank::server
