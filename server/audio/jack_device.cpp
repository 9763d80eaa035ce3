#include "server/audio/jack_device.h"

#include <jack/jack.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <sstream>
#include <thread>

#include "server/audio/jack_client.h"
#include "server/audio/jack_input.h"

namespace polebank::server {
namespace {

/// Without a name only hardware will do: after a restart the first to appear might be a recorder.
std::vector<OutputInfo> jackOutputsOf(const JackClient& client, bool onlyHardware) {
  std::vector<OutputInfo> outputs;
  for (const std::string& port : client.ports(
           JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | (onlyHardware ? JackPortIsPhysical : 0))) {
    if (clientOf(port) == "Dummy Output") continue;  // PipeWire's, while it has no card
    if (outputs.empty() || outputs.back().name != clientOf(port)) {
      outputs.push_back({.name = clientOf(port),
                         .preferredRate = client.rate(),
                         .rates = {client.rate()},
                         .isDefault = outputs.empty()});
    }
    ++outputs.back().channels;
  }
  return outputs;
}

/// The ports of a client, or those of a list with commas.
std::vector<std::string> portsNamedBy(const std::string& text, const JackClient& client,
                                      unsigned long direction) {
  std::vector<std::string> ports;
  if (text.find(':') == std::string::npos) {
    ports = client.ports(JACK_DEFAULT_AUDIO_TYPE, direction);
    std::erase_if(ports, [&](const std::string& port) { return clientOf(port) != text; });
    return ports;
  }
  std::istringstream list(text);
  for (std::string port; std::getline(list >> std::ws, port, ',');) ports.push_back(port);
  return ports;
}

class JackDevice final : public Device {
 public:
  explicit JackDevice(const DeviceRequest& request)
      : inputName_(request.inputName),
        scsynth_(request.scsynth),
        interleaved_(kLongestPeriod * request.channels),
        client_(scsynth_ ? scsynth_->jackClient : "polebank"),
        input_(client_, request, kLongestPeriod) {
    OutputInfo output{.name = "as connected", .preferredRate = client_.rate()};
    output.rates = {client_.rate()};
    if (!toldOutputs() || !client_.isAlive()) {
      const std::vector<OutputInfo> outputs = jackOutputsOf(client_, request.name.empty());
      output = chooseOutput(outputs, request);
      passedOver_ = othersThan(output, outputs);
    }
    format_ = {"jack", output.name, chooseRate(output, request), 0, request.channels};
    for (int i = 0; i < request.channels; ++i) {
      const std::string name =
          scsynth_ ? fmt::format("out_{}", i + 1) : fmt::format("outport {}", i);
      ports_.push_back(client_.addPort(name, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput));
      if (ports_.back() == nullptr) throw Refusal("JACK will not give us an output port");
    }
  }

  ~JackDevice() override { client_.stopProcessing(); }

  [[nodiscard]] DeviceFormat format() const override {
    DeviceFormat format = format_;
    format.block = client_.period();
    format.latency = static_cast<int>(std::lround(latencyInPeriods_ * format.block));
    return format;
  }

  /// Under PipeWire a card's ports go with the card, while the server lives on.
  [[nodiscard]] bool isGone() const override {
    return !client_.isAlive() || client_.rate() != format_.rate || client_.hasLostPort();
  }

  [[nodiscard]] std::vector<std::string> passedOver() const override { return passedOver_; }

  void start(AudioSource& source) override {
    const auto process = [this, &source](jack_nframes_t frames, bool afterXrun) {
      play(source, frames, afterXrun);
    };
    if (!client_.activate(process)) throw Refusal("JACK will not start our client");
    if (const auto told = scsynth_ ? scsynth_->jackInputs : std::nullopt) {
      connectAsTold(*told, input_.ports(), JackPortIsOutput);
    } else {
      input_.follow(inputName_, format_.name);
    }
    if (const auto told = toldOutputs()) {
      connectAsTold(*told, ports_, JackPortIsInput);
    } else {
      connectToDevice();
    }
  }

 private:
  static constexpr std::size_t kLongestPeriod = 8'192;  // JACK's own limit

  [[nodiscard]] std::optional<std::string> toldOutputs() const {
    return scsynth_ ? scsynth_->jackOutputs : std::nullopt;
  }

  void connectToDevice() {
    std::vector<std::string> inputs = portsNamedBy(format_.name, client_, JackPortIsInput);
    if (inputs.size() < ports_.size()) {  // a card that has just come may still be adding them
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      inputs = portsNamedBy(format_.name, client_, JackPortIsInput);
    }
    if (inputs.empty()) throw Refusal("jack device {} has gone", quote(format_.name));
    client_.watchPort(inputs.front());
    const double latency = client_.playbackLatencyOf(inputs.front());
    latencyInPeriods_ = std::max(1.0, latency / client_.period());
    if (inputs.size() < ports_.size() && !scsynth_) {
      spdlog::warn("{} has only {} channels, so the JACK ports are left for you to connect",
                   quote(format_.name), inputs.size());
      return;
    }
    connectInOrder(ports_, inputs, JackPortIsInput);
  }

  void connectAsTold(const std::string& text, const std::vector<jack_port_t*>& own,
                     unsigned long direction) {
    if (text.empty() || own.empty()) return;
    const std::vector<std::string> others = portsNamedBy(text, client_, direction);
    if (others.empty()) spdlog::warn("JACK has no client {} to connect us to", quote(text));
    connectInOrder(own, others, direction);
  }

  /// `direction` is that of the `others`.
  void connectInOrder(const std::vector<jack_port_t*>& own, const std::vector<std::string>& others,
                      unsigned long direction) {
    for (std::size_t i = 0; i < std::min(own.size(), others.size()); ++i) {
      const std::string name = client_.nameOf(own[i]);
      const bool isConnected = direction == JackPortIsInput ? client_.connect(name, others[i])
                                                            : client_.connect(others[i], name);
      if (!isConnected) spdlog::warn("JACK will not connect us to {}", quote(others[i]));
    }
  }

  void play(AudioSource& source, std::size_t frames, bool afterXrun) noexcept {
    const std::size_t channels = ports_.size();
    const std::size_t count = std::min(frames, kLongestPeriod);
    source.hear(input_.hear(count, frames));
    source.fill({interleaved_.data(), count * channels}, steadySeconds(), afterXrun);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      auto* out = static_cast<float*>(jack_port_get_buffer(ports_[channel], frames));
      for (std::size_t i = 0; i < count; ++i) out[i] = interleaved_[i * channels + channel];
    }
  }

  DeviceFormat format_;
  double latencyInPeriods_ = 1;
  std::vector<std::string> passedOver_;
  std::string inputName_;
  std::optional<ScsynthAudio> scsynth_;
  std::vector<float> interleaved_;
  std::vector<jack_port_t*> ports_;
  JackClient client_;
  JackInput input_;
};

}  // namespace

std::vector<OutputInfo> listJackOutputs() {
  return jackOutputsOf(JackClient("polebank-list"), false);
}

std::unique_ptr<Device> openJack(const DeviceRequest& request) {
  return std::make_unique<JackDevice>(request);
}

}  // namespace polebank::server
