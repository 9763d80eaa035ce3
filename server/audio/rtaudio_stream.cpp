#include "server/audio/rtaudio_stream.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>
#include <utility>

#include "server/system/real_time.h"
#include "server/system/realtime_kit.h"

// NOLINTBEGIN(readability-avoid-return-with-void-value): void in RtAudio 5, a code in 6

namespace polebank::server {
namespace {

std::unique_ptr<RtAudio> createRtAudio(const std::string& backend) {
  const RtAudio::Api api = RtAudio::getCompiledApiByName(backend);
  if (api == RtAudio::UNSPECIFIED) throw Refusal("RtAudio was built without {}", backend);
  std::unique_ptr<RtAudio> audio = rtaudio::create(api);
  audio->showWarnings(false);
  return audio;
}

unsigned findRtAudioId(RtAudio& audio, const DeviceFormat& format) {
  const std::string name = format.backend == "alsa" ? rtaudio::kAlsaDefault : format.name;
  for (const unsigned id : rtaudio::deviceIds(audio)) {
    const RtAudio::DeviceInfo info = audio.getDeviceInfo(id);
    if (info.name == name && info.outputChannels > 0) return id;
  }
  throw Refusal("{} device {} will not open: RtAudio does not find it", format.backend,
                quote(format.name));
}

/// Each block reaches PulseAudio through a thread of libpulse's, which would be an ordinary one.
void raiseLibpulseThread() {
  std::error_code error;
  for (std::filesystem::directory_iterator task("/proc/self/task", error), end; task != end;
       task.increment(error)) {
    std::string name;
    std::ifstream(task->path() / "comm") >> name;
    if (name != "threaded-ml") continue;
    const pid_t thread = std::stoi(task->path().filename());
    if (!takePriorityAtOnce(kAudioPriority, thread)) askRealtimeKit(thread, kAudioPriority);
  }
}

}  // namespace

RtAudioStream::RtAudioStream(DeviceFormat wanted, BufferGauge::Reader reader)
    : audio_(createRtAudio(wanted.backend)), format_(std::move(wanted)) {
  RtAudio::StreamParameters parameters;
  parameters.deviceId = findRtAudioId(*audio_, format_);
  parameters.nChannels = format_.channels;
  RtAudio::StreamOptions options;
  options.streamName = "polebank";
  options.numberOfBuffers = format_.buffers;
  auto block = static_cast<unsigned>(format_.block);

  const auto callback = [](void* out, void* /*in*/, unsigned frames, double /*streamTime*/,
                           RtAudioStreamStatus /*status*/, void* context) {
    auto& self = *static_cast<RtAudioStream*>(context);
    self.play({static_cast<float*>(out), std::size_t{frames} * self.format_.channels});
    return 0;
  };
  const auto error = rtaudio::attempt(*audio_, [&] {
    return audio_->openStream(&parameters, nullptr, RTAUDIO_FLOAT32, format_.rate, &block, callback,
                              this, &options);
  });
  if (error) {
    throw Refusal("{} device {} will not open: {}", format_.backend, quote(format_.name), *error);
  }
  format_.block = static_cast<int>(block);
  format_.buffers = std::max(1, static_cast<int>(options.numberOfBuffers));
  gauge_ = std::make_unique<BufferGauge>(static_cast<double>(block) / format_.rate, format_.buffers,
                                         reader);
}

/// Not `stopStream`, which waits for a callback that a stalled server never makes.
RtAudioStream::~RtAudioStream() {
  if (audio_->isStreamOpen()) audio_->closeStream();
}

DeviceFormat RtAudioStream::format() const {
  DeviceFormat format = format_;
  format.buffers = gauge_->burst();
  if (format.latency == 0) format.latency = gauge_->capacity() * format.block;
  return format;
}

bool RtAudioStream::isGone() const {
  constexpr double kLongestStall = 5;
  return isAbandoned_ || steadySeconds() - lastCall_ > kLongestStall + format_.bufferSeconds();
}

void RtAudioStream::start(AudioSource& source) {
  source_ = &source;
  raiseLibpulseThread();
  if (const auto error = rtaudio::attempt(*audio_, [&] { return audio_->startStream(); })) {
    throw Refusal("{} device {} will not start: {}", format_.backend, quote(format_.name), *error);
  }
  if (format_.backend == "alsa") measureLatency();
}

/// Once the buffer is full, ALSA's delay also counts what the driver and the card hold.
void RtAudioStream::measureLatency() {
  constexpr double kPatienceSeconds = 0.5;
  for (const double end = steadySeconds() + kPatienceSeconds; blocks_ < 4 * format_.buffers;) {
    if (steadySeconds() > end) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  format_.latency = std::max(static_cast<int>(delay_), format_.buffers * format_.block);
}

void RtAudioStream::play(std::span<float> interleaved) {
  // Nothing plays yet, so this may take its time. RtAudio could set the priority too, but it would
  // print a line of its own, and cannot ask RealtimeKit.
  if (blocks_++ == 0) takeAudioPriority();
  const double now = steadySeconds();
  lastCall_ = now;
  delay_ = audio_->getStreamLatency();
  if (!isAbandoned_) {
    AudioSource& source = *source_;
    source.fill(interleaved, now, gauge_->noteBlock(now));
    if (source.isRacing()) abandon();
    return;
  }
  // RtAudio's loop spins at real-time priority once its device is dead, and throws if it is told to
  // stop. Nothing is being played by then, so sleeping is safe.
  std::ranges::fill(interleaved, 0.0F);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
}

}  // namespace polebank::server
// NOLINTEND(readability-avoid-return-with-void-value)
