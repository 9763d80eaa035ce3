#include "server/audio/pulse_device.h"

#include <algorithm>
#include <chrono>
#include <mutex>
#include <stop_token>
#include <thread>

#include "server/audio/capture.h"
#include "server/audio/pulse_client.h"
#include "server/audio/rtaudio_stream.h"

namespace polebank::server {
namespace {

constexpr int kPulseBuffers = 4;  // left to itself, PulseAudio asks for 100 ms at a time

std::vector<OutputInfo> outputsOfSinks(const std::vector<PulseClient::Sink>& sinks) {
  std::vector<OutputInfo> outputs;
  outputs.reserve(sinks.size());
  for (const PulseClient::Sink& sink : sinks) outputs.push_back(sink.output);
  return outputs;
}

/// The server moves a stream without a word, when its sink goes or the default changes. Without a
/// name we go where we are sent, as any program on the desktop does. With one, we go silent.
class PulseDevice final : public Device {
 public:
  explicit PulseDevice(const DeviceRequest& request)
      : isNamed_(!request.name.empty()), client_(stop_.get_token()) {
    const std::vector<OutputInfo> outputs = outputsOfSinks(client_.sinks());
    if (outputs.empty() && client_.isConnected()) {
      throw Refusal("your sound server offers no output yet");
    }
    const OutputInfo output = chooseOutput(outputs, request);
    checkChannels(output, request);
    id_ = output.id;
    name_ = output.name;
    stream_ = std::make_unique<RtAudioStream>(
        DeviceFormat{"pulse", output.name, chooseRate(output, request), request.block,
                     request.channels, kPulseBuffers},
        BufferGauge::Reader::kServer);
    if (isWhereItBelongs()) return;
    // RtAudio knows a sink only by its description.
    const bool hasTwin = std::ranges::count(outputs, output.name, &OutputInfo::name) > 1;
    throw Refusal("pulse device {} {}", quote(output.name),
                  hasTwin ? "cannot be told from another of that name; rename one" : "has gone");
  }

  ~PulseDevice() override {
    // RtAudio waits for its last write, which never ends if the stream has been left on no sink.
    if (stream_->isGone()) PulseClient().endOwnStream();
    stop_.request_stop();
  }

  [[nodiscard]] DeviceFormat format() const override {
    DeviceFormat format = stream_->format();
    const std::scoped_lock lock(nameTurn_);
    format.name = name_;
    return format;
  }

  [[nodiscard]] bool isGone() const override { return stream_->isGone(); }

  void start(AudioSource& source) override {
    stream_->start(source);
    follower_ = std::jthread([this] {
      while (client_.waitForChange() && (isWhereItBelongs() || arrivesElsewhere())) continue;
      stream_->abandon();
    });
  }

 private:
  /// Also notes the name of where that is.
  bool isWhereItBelongs() {
    const std::optional<std::uint32_t> own = client_.ownSink();
    const std::vector<PulseClient::Sink> sinks = client_.sinks();
    const auto sink = std::ranges::find_if(sinks, [&](const PulseClient::Sink& each) {
      return own ? each.index == *own : each.output.id == id_;
    });
    if (sink == sinks.end() || (isNamed_ && sink->output.id != id_)) return false;
    id_ = sink->output.id;
    const std::scoped_lock lock(nameTurn_);
    name_ = sink->output.name;
    return true;
  }

  /// In the middle of a move it is on no sink at all.
  bool arrivesElsewhere() {
    if (isNamed_) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    return isWhereItBelongs();
  }

  bool isNamed_;
  std::stop_source stop_;
  PulseClient client_;
  std::string id_;
  mutable std::mutex nameTurn_;
  std::string name_;
  std::unique_ptr<RtAudioStream> stream_;
  std::jthread follower_;  ///< last, so that it stops first
};

}  // namespace

std::vector<OutputInfo> listPulseOutputs() {
  return outputsOfSinks(PulseClient().sinks());
}

std::unique_ptr<Device> openPulse(const DeviceRequest& request) {
  return withInput(std::make_unique<PulseDevice>(request), request.inputs,
                   pulseCapture(request.inputName));
}

}  // namespace polebank::server
