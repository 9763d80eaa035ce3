#include "server/audio/jack_device.h"

#include <jack/jack.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "server/audio/jack_client.h"

namespace polebank::server {
namespace {

std::string clientOf(const std::string& port) {
  return port.substr(0, port.find(':'));
}

/// Without a name only hardware will do: after a restart the first to appear might be a recorder.
std::vector<OutputInfo> jackOutputsOf(const JackClient& client, bool onlyHardware) {
  std::vector<OutputInfo> outputs;
  for (const std::string& port : client.ports(
           JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | (onlyHardware ? JackPortIsPhysical : 0))) {
    if (outputs.empty() || outputs.back().name != clientOf(port)) {
      const int rate = client.rate();
      outputs.push_back(
          {0, clientOf(port), 0, rate, {static_cast<unsigned>(rate)}, outputs.empty()});
    }
    ++outputs.back().channels;
  }
  return outputs;
}

class JackDevice final : public Device {
 public:
  explicit JackDevice(const DeviceRequest& request)
      : interleaved_(kLongestPeriod * request.channels), client_("polebank") {
    const OutputInfo output = chooseOutput(jackOutputsOf(client_, request.name.empty()), request);
    format_ = {"jack", output.name, chooseRate(output, request), 0, request.channels};
    for (int i = 0; i < request.channels; ++i) {
      ports_.push_back(
          client_.addPort(fmt::format("outport {}", i), JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput));
      if (ports_.back() == nullptr) throw Refusal("JACK will not give us an output port");
    }
  }

  [[nodiscard]] DeviceFormat format() const override {
    DeviceFormat format = format_;
    format.block = client_.period();
    return format;
  }

  [[nodiscard]] bool isGone() const override {
    return !client_.isAlive() || client_.rate() != format_.rate;
  }

  void start(AudioSource& source) override {
    const auto process = [this, &source](jack_nframes_t frames, bool afterXrun) {
      play(source, frames, afterXrun);
    };
    if (!client_.activate(process)) throw Refusal("JACK will not start our client");
    std::vector<std::string> inputs = client_.ports(JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    std::erase_if(inputs, [&](const std::string& port) { return clientOf(port) != format_.name; });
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

  void play(AudioSource& source, std::size_t frames, bool afterXrun) noexcept {
    const std::size_t channels = ports_.size();
    const std::size_t count = std::min(frames, kLongestPeriod);
    source.fill({interleaved_.data(), count * channels}, steadySeconds(), afterXrun);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      auto* out = static_cast<float*>(jack_port_get_buffer(ports_[channel], frames));
      for (std::size_t i = 0; i < count; ++i) out[i] = interleaved_[i * channels + channel];
    }
  }

  DeviceFormat format_;
  std::vector<float> interleaved_;
  std::vector<jack_port_t*> ports_;
  JackClient client_;  ///< last, so that its thread stops first
};

}  // namespace

std::vector<OutputInfo> listJackOutputs() {
  return jackOutputsOf(JackClient("polebank-list"), false);
}

std::unique_ptr<Device> openJack(const DeviceRequest& request) {
  return std::make_unique<JackDevice>(request);
}

}  // namespace polebank::server
