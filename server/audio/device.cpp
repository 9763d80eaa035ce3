#include "server/audio/device.h"

#include <spdlog/spdlog.h>

#include <cstdlib>
#include <utility>

#include "server/audio/alsa_cards.h"
#include "server/audio/alsa_device.h"
#include "server/audio/first_channels.h"
#include "server/audio/jack_device.h"
#include "server/audio/jack_input.h"
#include "server/audio/outputs.h"
#include "server/audio/pulse_client.h"
#include "server/audio/pulse_device.h"
#include "server/audio/sound_server.h"

namespace polebank::server {
namespace {

std::unique_ptr<Device> openStream(const DeviceRequest& request) {
  return request.backend == "pulse" ? openPulse(request) : openAlsa(request);
}

std::unique_ptr<Device> openOnBackend(DeviceRequest request) {
  if (request.backend == "jack") return openJack(request);
  if (!request.scsynth) return openStream(request);
  if (request.name.empty()) request.name = request.scsynth->device;
  if (request.inputName.empty()) request.inputName = request.scsynth->inputDevice;
  try {
    return openStream(request);
  } catch (const TooFewChannels& few) {
    if (few.channels() < 1) throw;
    const int wanted = std::exchange(request.channels, few.channels());
    std::unique_ptr<Device> device = openStream(request);
    spdlog::info("the device plays the first {} of the {} outputs", few.channels(), wanted);
    return withFirstOf(wanted, std::move(device));
  }
}

/// At login a sound server answers before it has opened the cards, and one that we took in that
/// moment would be lost to the whole desktop.
bool mustLeaveCardsAlone(const DeviceRequest& request) {
  return userHasSoundServer() && !(request.name.empty() && readAlsaDefault().isSoundServer);
}

}  // namespace

void prepareSoundLibraries(const DeviceRequest& request) {
  silenceAlsa();
  // RtAudio cannot set a stream's properties, but libpulse also takes them from here.
  if (!request.name.empty() || (request.scsynth && !request.scsynth->device.empty())) {
    setenv("PULSE_PROP_node.dont-reconnect", "true", /*replace=*/0);
  }
  if (request.scsynth && !request.scsynth->jackServer.empty()) {
    setenv("JACK_DEFAULT_SERVER", request.scsynth->jackServer.c_str(), /*replace=*/1);
  }
}

std::vector<OutputInfo> listOutputs(std::string_view backend) {
  if (backend == "jack") return listJackOutputs();
  return backend == "pulse" ? listPulseOutputs() : listAlsaOutputs();
}

std::vector<std::string> listInputs(std::string_view backend) {
  if (backend == "jack") return listJackInputs();
  std::vector<std::string> names;
  if (backend == "alsa") {
    for (const OutputInfo& card : findAlsaCards(Direction::kIn)) names.push_back(card.name);
  } else {
    for (const PulseClient::Source& source : PulseClient().sources()) {
      if (!source.isMonitor) names.push_back(source.info.name);
    }
  }
  return names;
}

std::unique_ptr<Device> openDevice(const DeviceRequest& request) {
  if (request.backend != "auto") return openOnBackend(request);

  std::string reasons;
  const auto addReason = [&](const char* reason) {
    reasons += (reasons.empty() ? "" : "; ") + std::string(reason);
  };
  bool isUnfit = false;
  for (DeviceRequest one = request; const std::string_view backend : kBackends) {
    one.backend = backend;
    if (backend == "alsa" && mustLeaveCardsAlone(request)) {
      if (reasons.empty()) addReason("your sound server offers no output yet");
      addReason("the cards are left to the sound server, unless you say --audio alsa");
      break;
    }
    try {
      return openOnBackend(one);
    } catch (const NoOutputs&) {
      continue;
    } catch (const Refusal& refusal) {
      isUnfit = isUnfit || dynamic_cast<const UnfitDevice*>(&refusal) != nullptr;
      addReason(refusal.what());
    }
  }
  if (isUnfit) throw UnfitDevice("{}", reasons);
  throw Refusal("{}", reasons.empty() ? "no sound device was found" : reasons);
}

}  // namespace polebank::server
