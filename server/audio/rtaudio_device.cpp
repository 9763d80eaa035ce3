#include "server/audio/rtaudio_device.h"

#include <alsa/asoundlib.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "server/audio/rtaudio_compat.h"
#include "server/system/real_time.h"

// NOLINTBEGIN(readability-avoid-return-with-void-value): void in RtAudio 5, a code in 6

namespace polebank::server {
namespace {

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): the signature is ALSA's
void ignoreAlsaError(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                     const char* /*form*/, ...) {}

/// Null if RtAudio was built without that backend.
std::unique_ptr<RtAudio> connect(std::string_view backend) {
  // Or ALSA would print its complaints each time that we look for a card that is not there.
  snd_lib_error_set_handler(ignoreAlsaError);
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

class RtAudioDevice final : public Device {
 public:
  explicit RtAudioDevice(const DeviceRequest& request) : audio_(connect(request.backend)) {
    const std::string& backend = request.backend;
    const OutputInfo output = chooseOutput(outputsOf(audio_.get()), request);
    const int rate = chooseRate(output, request);
    RtAudio::StreamOptions options;
    options.streamName = "polebank";
    options.flags = RTAUDIO_SCHEDULE_REALTIME;
    options.priority = kAudioPriority;
    options.numberOfBuffers = kBuffers;
    if (request.channels > output.channels) {
      throw UnfitDevice("{} device {} has {} channels, not {}", backend, quote(output.name),
                        output.channels, request.channels);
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
    format_ = {backend, output.name, rate, static_cast<int>(block), request.channels, kBuffers};
  }

  /// Not `stopStream`, which waits for a callback that a stalled server never makes.
  ~RtAudioDevice() override {
    if (audio_->isStreamOpen()) audio_->closeStream();
  }

  [[nodiscard]] DeviceFormat format() const override { return format_; }

  [[nodiscard]] bool isGone() const override {
    constexpr double kLongestStall = 5;
    return hasRaced_ || steadySeconds() - lastCall_ > kLongestStall + format_.bufferSeconds();
  }

  void start(AudioSource& source) override {
    source_ = &source;
    if (const auto error = rtaudio::attempt(*audio_, [&] { return audio_->startStream(); })) {
      throw Refusal("{} device {} will not start: {}", format_.backend, quote(format_.name),
                    *error);
    }
  }

 private:
  static constexpr int kBuffers = 4;  // left to itself, PulseAudio asks for 100 ms at a time

  static int callback(void* out, void* /*in*/, unsigned frames, double /*streamTime*/,
                      RtAudioStreamStatus status, void* context) {
    auto& self = *static_cast<RtAudioDevice*>(context);
    AudioSource& source = *self.source_;
    const double now = steadySeconds();
    self.lastCall_ = now;
    source.fill({static_cast<float*>(out), std::size_t{frames} * self.format_.channels}, now,
                (status & RTAUDIO_OUTPUT_UNDERFLOW) != 0);
    // RtAudio's loop spins at real-time priority once its device is dead, and throws if it is told
    // to stop. Nothing is being played by then, so sleeping is safe.
    if (source.isRacing()) {
      self.hasRaced_ = true;
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    return 0;
  }

  std::unique_ptr<RtAudio> audio_;
  DeviceFormat format_;
  std::atomic<AudioSource*> source_ = nullptr;
  std::atomic<double> lastCall_ = steadySeconds();
  std::atomic<bool> hasRaced_ = false;
};

}  // namespace

std::vector<OutputInfo> listRtAudioOutputs(std::string_view backend) {
  return outputsOf(connect(backend).get());
}

std::unique_ptr<Device> openRtAudio(const DeviceRequest& request) {
  return std::make_unique<RtAudioDevice>(request);
}

}  // namespace polebank::server
// NOLINTEND(readability-avoid-return-with-void-value)
