#include "server/audio/jack_device.h"

#include <jack/jack.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <cmath>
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

class JackDevice final : public Device {
 public:
  explicit JackDevice(const DeviceRequest& request)
      : inputName_(request.inputName),
        interleaved_(kLongestPeriod * request.channels),
        client_("polebank"),
        input_(client_, request.inputs, kLongestPeriod) {
    const std::vector<OutputInfo> outputs = jackOutputsOf(client_, request.name.empty());
    const OutputInfo output = chooseOutput(outputs, request);
    passedOver_ = othersThan(output, outputs);
    format_ = {"jack", output.name, chooseRate(output, request), 0, request.channels};
    for (int i = 0; i < request.channels; ++i) {
      ports_.push_back(
          client_.addPort(fmt::format("outport {}", i), JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput));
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
    input_.follow(inputName_, format_.name);
    std::vector<std::string> inputs = deviceInputs();
    if (inputs.size() < ports_.size()) {  // a card that has just come may still be adding them
      std::this_thread::sleep_for(std::chrono::milliseconds(200));
      inputs = deviceInputs();
    }
    if (inputs.empty()) throw Refusal("jack device {} has gone", quote(format_.name));
    client_.watchPort(inputs.front());
    const double latency = client_.playbackLatencyOf(inputs.front());
    latencyInPeriods_ = std::max(1.0, latency / client_.period());
    if (inputs.size() < ports_.size()) {
      spdlog::warn("{} has only {} channels, so the JACK ports are left for you to connect",
                   quote(format_.name), inputs.size());
      return;
    }
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      if (!client_.connect(client_.nameOf(ports_[i]), inputs[i])) {
        spdlog::warn("JACK will not connect us to {}", quote(inputs[i]));
      }
    }
  }

 private:
  static constexpr std::size_t kLongestPeriod = 8'192;  // JACK's own limit

  [[nodiscard]] std::vector<std::string> deviceInputs() const {
    std::vector<std::string> inputs = client_.ports(JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    std::erase_if(inputs, [&](const std::string& port) { return clientOf(port) != format_.name; });
    return inputs;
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
