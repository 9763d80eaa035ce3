#include "server/audio/device.h"

#include <spdlog/spdlog.h>

#include <chrono>

#include "engine/refusal.h"
#include "server/audio/null_device.h"
#include "server/audio/rtaudio_device.h"

namespace polebank {

double steadySeconds() noexcept {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::unique_ptr<Device> openDevice(const DeviceRequest& request) {
  if (request.backend == "none") return std::make_unique<NullDevice>(request);
  if (request.backend != "auto") return openRtAudio(request.backend, request);

  std::string reasons;
  for (const std::string_view backend : kBackends) {
    if (listOutputs(backend).empty()) continue;
    try {
      return openRtAudio(backend, request);
    } catch (const Refusal& refusal) {
      reasons += (reasons.empty() ? "" : "; ") + std::string(refusal.what());
    }
  }
  // A device that is there but will not do as asked is an error. Silence would only hide it.
  if (!reasons.empty()) throw Refusal("{}", reasons);
  if (!request.name.empty()) {
    throw Refusal("there is no sound device {}, or any other", quote(request.name));
  }
  spdlog::warn("no sound device was found, so nothing will be heard; running as with --audio none");
  return std::make_unique<NullDevice>(request);
}

}  // namespace polebank
