#include "server/audio/device.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/format.h"
#include "engine/limits.h"
#include "server/audio/jack_device.h"
#include "server/audio/rtaudio_device.h"

namespace polebank::server {
namespace {

class NoOutputs : public Refusal {
 public:
  using Refusal::Refusal;
};

}  // namespace

std::vector<OutputInfo> listOutputs(std::string_view backend) {
  return backend == "jack" ? listJackOutputs() : listRtAudioOutputs(backend);
}

OutputInfo chooseOutput(const std::vector<OutputInfo>& outputs, const DeviceRequest& request) {
  const std::string& name = request.name;
  if (outputs.empty()) {
    throw NoOutputs("{} has no output device{}", request.backend,
                    request.backend == "alsa" ? " that is free" : "; is its server running?");
  }
  if (name.empty()) {
    const auto usual = std::ranges::find_if(outputs, &OutputInfo::isDefault);
    return usual != outputs.end() ? *usual : outputs.front();
  }
  if (const auto same = std::ranges::find(outputs, name, &OutputInfo::name);
      same != outputs.end()) {
    return *same;
  }
  std::vector<std::string_view> names;
  for (const OutputInfo& output : outputs) {
    if (output.name.find(name) != std::string::npos) return output;
    names.emplace_back(output.name);
  }
  throw Refusal("{} has no output device {}{}", request.backend, quote(name), suggest(name, names));
}

int chooseRate(const OutputInfo& output, const DeviceRequest& request) {
  const int rate = request.rate.value_or(Format{}.rate);
  if (std::ranges::count(output.rates, static_cast<unsigned>(rate)) > 0) return rate;
  const int own = output.preferredRate;
  if ((!request.rate || !request.insistsOnRate) && own >= limits::kMinRate &&
      own <= limits::kMaxRate) {
    return own;
  }
  throw UnfitDevice("{} device {} cannot run at {} Hz, only at {}", request.backend,
                    quote(output.name), rate, fmt::join(output.rates, ", "));
}

std::unique_ptr<Device> openDevice(const DeviceRequest& request) {
  const auto open = [](const DeviceRequest& one) {
    return one.backend == "jack" ? openJack(one) : openRtAudio(one);
  };
  if (request.backend != "auto") return open(request);

  std::string reasons;
  bool isUnfit = false;
  for (DeviceRequest one = request; const std::string_view backend : kBackends) {
    one.backend = backend;
    try {
      return open(one);
    } catch (const NoOutputs&) {
      continue;
    } catch (const Refusal& refusal) {
      isUnfit = isUnfit || dynamic_cast<const UnfitDevice*>(&refusal) != nullptr;
      reasons += (reasons.empty() ? "" : "; ") + std::string(refusal.what());
    }
  }
  if (isUnfit) throw UnfitDevice("{}", reasons);
  throw Refusal("{}", reasons.empty() ? "no sound device was found" : reasons);
}

}  // namespace polebank::server
