#include "server/audio/jack_input.h"

#include <jack/jack.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <stop_token>
#include <utility>

#include "server/audio/outputs.h"

namespace polebank::server {
namespace {

/// PipeWire shows what each card plays as ports of that card, and that may be our own sound.
std::vector<std::string> sourcePortsOf(const JackClient& client, bool onlyHardware) {
  std::vector<std::string> ports = client.ports(
      JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput | (onlyHardware ? JackPortIsPhysical : 0));
  std::erase_if(
      ports, [](const std::string& port) { return port.find(":monitor_") != std::string::npos; });
  return ports;
}

}  // namespace

std::vector<std::string> listJackInputs() {
  std::vector<std::string> names;
  for (const std::string& port : sourcePortsOf(JackClient("polebank-list"), false)) {
    if (std::ranges::count(names, clientOf(port)) == 0) names.push_back(clientOf(port));
  }
  return names;
}

JackInput::JackInput(JackClient& client, const DeviceRequest& request, std::size_t longestPeriod)
    : client_(client), interleaved_(longestPeriod * request.inputs) {
  for (int i = 0; i < request.inputs; ++i) {
    const std::string name =
        request.scsynth ? fmt::format("in_{}", i + 1) : fmt::format("inport {}", i);
    ports_.push_back(client_.addPort(name, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput));
    // That JACK is not running is for the device to say.
    if (ports_.back() == nullptr && client_.isAlive()) {
      throw Refusal("JACK will not give us an input port");
    }
  }
}

void JackInput::follow(std::string name, std::string output) {
  if (ports_.empty()) return;
  name_ = std::move(name);
  output_ = std::move(output);
  follower_ = std::jthread([this](const std::stop_token& stop) {
    constexpr std::chrono::milliseconds kBetweenLooks{200};
    // Only a change is acted on, so that connections made by hand are left as they are.
    std::optional<std::vector<std::string>> last;
    for (; !stop.stop_requested(); std::this_thread::sleep_for(kBetweenLooks)) {
      std::vector<std::string> sources = findSources();
      if (!client_.isAlive()) return;
      if (sources != last && (sources.empty() || connect(sources))) {
        if (sources.empty()) {
          const std::string& wanted = chosen_.empty() ? name_ : chosen_;
          spdlog::warn("playing on without the input: there is no jack input{}",
                       wanted.empty() ? "" : " " + quote(wanted));
        }
        last = std::move(sources);
      }
    }
  });
}

std::vector<std::string> JackInput::findSources() {
  std::vector<std::string> ports = sourcePortsOf(client_, name_.empty());
  const std::string own = clientOf(client_.nameOf(ports_.front()));
  std::erase_if(ports, [&](const std::string& port) { return clientOf(port) == own; });
  if (chosen_.empty()) {
    std::vector<OutputInfo> clients;
    clients.reserve(ports.size());
    for (const std::string& port : ports) clients.push_back({.name = clientOf(port)});
    const OutputInfo* found = findOutput(clients, name_.empty() ? output_ : name_);
    if (found == nullptr && name_.empty() && !clients.empty()) found = &clients.front();
    if (found != nullptr) chosen_ = found->name;
  }
  std::erase_if(ports, [&](const std::string& port) { return clientOf(port) != chosen_; });
  ports.resize(std::min(ports.size(), ports_.size()));
  return ports;
}

/// A client's ports are listed a moment before they can be connected.
bool JackInput::connect(const std::vector<std::string>& sources) {
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (!client_.connect(sources[i], client_.nameOf(ports_[i]))) return false;
  }
  spdlog::info("listening to {}", quote(chosen_));
  if (sources.size() < ports_.size()) {
    spdlog::warn("it has only {} of the {} input channels", sources.size(), ports_.size());
  }
  return true;
}

std::span<const float> JackInput::hear(std::size_t count, std::size_t frames) noexcept {
  const std::size_t channels = ports_.size();
  for (std::size_t channel = 0; channel < channels; ++channel) {
    const auto* in = static_cast<const float*>(jack_port_get_buffer(ports_[channel], frames));
    for (std::size_t i = 0; i < count; ++i) interleaved_[i * channels + channel] = in[i];
  }
  return {interleaved_.data(), count * channels};
}

}  // namespace polebank::server
