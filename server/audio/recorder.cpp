#include "server/audio/recorder.h"

#include <spdlog/spdlog.h>

#include <chrono>
#include <vector>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

constexpr double kBufferSeconds = 5;
constexpr std::chrono::milliseconds kWriteInterval{20};
constexpr std::size_t kFramesPerWrite = 8'192;

}  // namespace

Recorder::Recorder(const std::filesystem::path& path, const Format& format, SampleType type)
    : queue_(static_cast<std::size_t>(format.frames(kBufferSeconds) * format.channels)),
      format_(format),
      file_(path, path.string(), format, type, kNever),
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

void Recorder::push(std::span<const float> interleaved) noexcept {
  if (!queue_.pushAll(interleaved)) lostSamples_ += interleaved.size();
}

bool Recorder::finish() {
  thread_.request_stop();
  thread_.join();
  return isWhole_;
}

void Recorder::run(const std::stop_token& stop) {
  std::vector<float> samples(kFramesPerWrite * format_.channels);
  try {
    for (bool isLast = false; !isLast;) {
      std::this_thread::sleep_for(kWriteInterval);
      isLast = stop.stop_requested();
      while (const std::size_t count = queue_.popSome(samples)) {
        file_.write({samples.data(), count});
      }
      file_.updateHeader();
      if (const std::size_t lost = lostSamples_.exchange(0)) {
        isWhole_ = false;
        spdlog::error("the disk is too slow: {} frames are missing from the recording",
                      lost / format_.channels);
      }
    }
    file_.close();
  } catch (const Refusal& refusal) {
    isWhole_ = false;
    spdlog::error("the recording has stopped: {}", refusal.what());
  }
}

}  // namespace polebank::server
