#include "server/audio/rtaudio_device.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <atomic>

#include "engine/format.h"
#include "engine/refusal.h"
#include "server/audio/rtaudio_compat.h"

// NOLINTBEGIN(readability-avoid-return-with-void-value): void in RtAudio 5, a code in 6

namespace polebank {
namespace {

/// Null if RtAudio was built without that backend.
std::unique_ptr<RtAudio> connect(std::string_view backend) {
  const RtAudio::Api api = RtAudio::getCompiledApiByName(std::string(backend));
  if (api == RtAudio::UNSPECIFIED) return nullptr;
  std::unique_ptr<RtAudio> audio = rtaudio::create(api);
  audio->showWarnings(false);
  return audio;
}

std::vector<OutputInfo> outputsOf(RtAudio* audio) {
  std::vector<OutputInfo> outputs;
  if (audio == nullptr) return outputs;
  for (const unsigned id : rtaudio::deviceIds(*audio)) {
    try {
      const RtAudio::DeviceInfo info = audio->getDeviceInfo(id);
      if (info.outputChannels == 0) continue;
      outputs.push_back({id, info.name, static_cast<int>(info.outputChannels),
                         static_cast<int>(info.preferredSampleRate), info.sampleRates,
                         info.isDefaultOutput});
    } catch (const std::runtime_error& error) {
      spdlog::debug("a device went away while it was being listed: {}", error.what());
    }
  }
  return outputs;
}

OutputInfo chooseOutput(const std::vector<OutputInfo>& outputs, std::string_view backend,
                        const std::string& name) {
  if (outputs.empty()) {
    throw Refusal("{} has no output device{}", backend,
                  backend == "alsa" ? " that is free" : "; is its server running?");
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
  throw Refusal("{} has no output device {}{}", backend, quote(name), suggest(name, names));
}

int chooseRate(const OutputInfo& output, std::string_view backend, std::optional<int> wanted) {
  const int rate = wanted.value_or(Format{}.rate);
  if (std::ranges::count(output.rates, static_cast<unsigned>(rate)) > 0) return rate;
  if (!wanted) return output.preferredRate;
  throw Refusal("{} device {} cannot run at {} Hz, only at {}", backend, quote(output.name), rate,
                fmt::join(output.rates, ", "));
}

class RtAudioDevice final : public Device {
 public:
  RtAudioDevice(std::string_view backend, const DeviceRequest& request) : audio_(connect(backend)) {
    const OutputInfo output = chooseOutput(outputsOf(audio_.get()), backend, request.name);
    const int rate = chooseRate(output, backend, request.rate);

    RtAudio::StreamOptions options;
    options.streamName = "polebank";
    options.flags = RTAUDIO_SCHEDULE_REALTIME;
    options.priority = kRealTimePriority;
    options.numberOfBuffers = kBuffers;
    if (request.channels > output.channels) {
      if (backend != "jack") {
        throw Refusal("{} device {} has {} channels, not {}", backend, quote(output.name),
                      output.channels, request.channels);
      }
      options.flags |= RTAUDIO_JACK_DONT_CONNECT;
      spdlog::warn("{} has only {} channels, so the JACK ports are left for you to connect",
                   quote(output.name), output.channels);
    }

    RtAudio::StreamParameters parameters;
    parameters.deviceId = output.id;
    parameters.nChannels = request.channels;
    auto block = static_cast<unsigned>(request.block);
    const auto error = rtaudio::attempt(*audio_, [&] {
      return audio_->openStream(&parameters, nullptr, RTAUDIO_FLOAT32, rate, &block, callback, this,
                                &options);
    });
    if (error) throw Refusal("{} device {} will not open: {}", backend, quote(output.name), *error);
    format_ = {std::string(backend),    output.name,      rate,
               static_cast<int>(block), request.channels, backend == "jack" ? 1 : kBuffers};
  }

  /// Not `stopStream`, which waits for a callback that a stalled server never makes.
  ~RtAudioDevice() override {
    if (audio_->isStreamOpen()) audio_->closeStream();
  }

  [[nodiscard]] const DeviceFormat& format() const override { return format_; }

  void start(AudioSource& source) override {
    source_ = &source;
    if (const auto error = rtaudio::attempt(*audio_, [&] { return audio_->startStream(); })) {
      throw Refusal("{} device {} will not start: {}", format_.backend, quote(format_.name),
                    *error);
    }
  }

 private:
  static constexpr int kRealTimePriority = 70;
  static constexpr int kBuffers = 4;  // left to itself, PulseAudio asks for 100 ms at a time

  static int callback(void* out, void* /*in*/, unsigned frames, double /*streamTime*/,
                      RtAudioStreamStatus status, void* context) {
    const auto& self = *static_cast<RtAudioDevice*>(context);
    AudioSource& source = *self.source_;
    source.fill({static_cast<float*>(out), std::size_t{frames} * self.format_.channels},
                steadySeconds(), (status & RTAUDIO_OUTPUT_UNDERFLOW) != 0);
    return 0;
  }

  std::unique_ptr<RtAudio> audio_;
  DeviceFormat format_;
  std::atomic<AudioSource*> source_ = nullptr;
};

}  // namespace

std::vector<OutputInfo> listOutputs(std::string_view backend) {
  return outputsOf(connect(backend).get());
}

std::unique_ptr<Device> openRtAudio(std::string_view backend, const DeviceRequest& request) {
  return std::make_unique<RtAudioDevice>(backend, request);
}

}  // namespace polebank
// NOLINTEND(readability-avoid-return-with-void-value)
