#include "protocol/scsynth/buffers/disk_stream.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <utility>

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr std::int64_t kFramesPerAccess = 16'384;

std::size_t ringFramesFor(int channels, double rate) {
  constexpr double kMostSamples = 1 << 25;
  const double frames = std::min(DiskStream::kRingSeconds * rate, kMostSamples / channels);
  return static_cast<std::size_t>(std::max(frames, 2.0 * kFramesPerAccess));
}

DiskRing::Cue cueAt(std::int64_t first, const SoundShape& file) {
  static std::atomic<std::uint32_t> cues = 0;
  if (file.frames == 0) throw Refusal("there is no sound in the file");
  return {std::min(first, file.frames), file.frames, cues++ % UINT32_MAX + 1};
}

}  // namespace

DiskStream::DiskStream(std::string name, std::unique_ptr<SoundSink> sink, int channels, double rate)
    : name_(std::move(name)),
      sink_(std::move(sink)),
      ring_(ringFramesFor(channels, rate), channels) {
  sink_->flush();
}

DiskStream::DiskStream(std::string name, std::unique_ptr<SoundSource> source,
                       std::int64_t firstFrame)
    : name_(std::move(name)),
      source_(std::move(source)),
      ring_(ringFramesFor(source_->shape().channels, source_->shape().rate),
            source_->shape().channels, cueAt(firstFrame, source_->shape())) {
  if (ring_.cue.first < ring_.cue.length) source_->seek(ring_.cue.first);
  readAhead();
}

void DiskStream::startThread() {
  thread_ = std::jthread([this](const std::stop_token& stop) {
    constexpr std::chrono::milliseconds kInterval{20};
    while (!stop.stop_requested()) {
      serve();
      std::unique_lock lock(mutex_);
      wakeUp_.wait_for(lock, stop, kInterval, [] { return false; });
    }
  });
}

void DiskStream::keepUp() {
  const std::int64_t ahead = ring_.filed - ring_.played;
  if (ring_.records() ? -ahead > ring_.frames() / 4 : ahead < ring_.frames() / 2) serve();
}

void DiskStream::serve() {
  if (const std::scoped_lock lock(mutex_); failure_) return;
  try {
    ring_.records() ? writeWhatWasPlayed() : readAhead();
  } catch (const std::exception& error) {
    const std::scoped_lock lock(mutex_);
    failure_ = error.what();
  }
}

void DiskStream::writeWhatWasPlayed() {
  for (const std::int64_t end = ring_.played; ring_.filed < end;) {
    const std::int64_t first = ring_.filed;
    const std::int64_t count = std::min({end - first, ring_.stretchFrom(first), kFramesPerAccess});
    sink_->write({ring_.at(first), static_cast<std::size_t>(count * ring_.channels())});
    sink_->flush();
    ring_.filed = first + count;
  }
}

/// A very short file is read only once, and its later loops are copied.
void DiskStream::readAhead() {
  const DiskRing::Cue& cue = ring_.cue;
  const std::int64_t end = ring_.played - DiskRing::kHistory + ring_.frames();
  while (ring_.filed < end) {
    const std::int64_t first = ring_.filed;
    const std::int64_t place = (cue.first + first) % cue.length;
    std::int64_t count = std::min({end - first, ring_.stretchFrom(first), kFramesPerAccess});
    if (cue.length < kFramesPerAccess && first >= cue.length) {
      for (std::int64_t frame = first; frame < first + count; ++frame) {
        std::copy_n(ring_.at(frame - cue.length), ring_.channels(), ring_.at(frame));
      }
    } else {
      count = std::min(count, cue.length - place);
      if (place == 0) source_->seek(0);
      source_->read({ring_.at(first), static_cast<std::size_t>(count * ring_.channels())});
    }
    ring_.filed = first + count;
  }
}

std::optional<std::string> DiskStream::trouble() {
  const char* const task = ring_.records() ? "recording" : "playing";
  if (const std::scoped_lock lock(mutex_); failure_) {
    return fmt::format("the {} has stopped: {}", task, *failure_);
  }
  if (ring_.missed == 0) return std::nullopt;
  return fmt::format("the disk is too slow: {} frames are missing from the {} of '{}'",
                     ring_.missed.load(), task, printable(name_, std::string::npos));
}

std::optional<std::string> DiskStream::takeTrouble() {
  if (isTroubleTaken_) return std::nullopt;
  std::optional<std::string> found = trouble();
  isTroubleTaken_ = found.has_value();
  return found;
}

std::optional<std::string> DiskStream::close() {
  thread_ = {};
  source_.reset();
  if (!sink_) return std::nullopt;
  serve();
  try {
    std::exchange(sink_, nullptr)->close();
  } catch (const Refusal& refusal) {
    return trouble().value_or(refusal.what());
  }
  return trouble();
}

}  // namespace polebank::protocol::scsynth
