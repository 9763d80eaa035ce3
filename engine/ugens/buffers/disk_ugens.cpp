// The UGens that record to a buffer's open file, or play from it.
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "engine/ugens/buffers/disk_ring.h"
#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

class DiskOut final : public BufferUgen {
 public:
  explicit DiskOut(const UgenSetup& /*setup*/)
      : BufferUgen(Kind::kReplace, {.stateRows = kRowsOf<State>}) {}

  void start(UgenRun& run) const noexcept override { silence(run); }

 private:
  struct State {
    std::int64_t frames;
  };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = findToWrite(run, lane, run.value(0, lane));
    if (buffer == nullptr) return;
    if (buffer->channels != run.step.inputCount - 1) {
      complainOfChannels(run, lane, *buffer);
      return;
    }
    if (buffer->disk != nullptr && buffer->disk->records()) record(run, lane, *buffer->disk);
    auto state = stateOf<State>(run, lane);
    const auto out = outputOf(run, 0, lane);
    for (int i = 0; i < run.frames; ++i) out[i] = static_cast<float>(state.frames++);
    keepState(run, lane, state);
  }

  static void record(const UgenRun& run, int lane, DiskRing& ring) {
    const std::int64_t first = ring.played.load(std::memory_order_relaxed);
    if (first + run.frames > ring.filed.load(std::memory_order_acquire) + ring.frames()) {
      ring.missed += run.frames;
      return;
    }
    for (int channel = 0; channel < ring.channels(); ++channel) {
      const auto in = inputOf(run, 1 + channel, lane);
      for (int i = 0; i < run.frames; ++i) ring.at(first + i)[channel] = in[i];
    }
    ring.played.store(first + run.frames, std::memory_order_release);
  }
};

/// The ring always goes on into the file's next loop, so `loop` may change at any time. It keeps
/// time through a stall of the disk, as a backing track should. The variant says whether its speed
/// can be varied.
class DiskIn final : public BufferUgen {
 public:
  explicit DiskIn(const UgenSetup& setup)
      : BufferUgen(Kind::kReplace, {.stateRows = kRowsOf<State>, .hasDoneFlag = true}),
        isVaried_(setup.variant != 0) {}

  void start(UgenRun& run) const noexcept override {
    silence(run);
    for (const int lane : run.active()) {
      const SoundBuffer* buffer = bufferAt(run, lane, run.value(kBuffer, lane));
      if (buffer == nullptr || buffer->disk == nullptr) continue;
      keepState(run, lane, joining(run, lane, *buffer->disk));
    }
  }

 private:
  enum Input : std::uint8_t { kBuffer, kSpeed, kVariedLoop, kReplyId };
  static constexpr Input kLoop = kSpeed;

  static constexpr float kFastest = 32;

  struct State {
    float isDone;
    std::uint32_t serial;  ///< of the cue that `position` is in
    double position;
    double speed;
  };

  /// The frames that may be read. The others count as silence.
  struct Window {
    DiskRing& ring;
    std::int64_t first;
    std::int64_t end;

    [[nodiscard]] float at(std::int64_t frame, int channel) const {
      return frame >= first && frame < end ? ring.at(frame)[channel] : 0;
    }
  };

  [[nodiscard]] double speedOf(const UgenRun& run, int lane) const {
    const float speed = isVaried_ ? run.value(kSpeed, lane) : 1;
    return speed > 0 ? std::min(speed, kFastest) : 0;
  }

  [[nodiscard]] State joining(const UgenRun& run, int lane, const DiskRing& ring) const {
    return {0, ring.cue.serial, static_cast<double>(ring.played), speedOf(run, lane)};
  }

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr || buffer->disk == nullptr || buffer->disk->records()) return;
    if (buffer->channels != run.step.outputCount) {
      complainOfChannels(run, lane, *buffer);
      return;
    }
    DiskRing& ring = *buffer->disk;
    const bool isLiving = contains(run.pass.synths.living, lane);
    const std::int64_t played = ring.played.load(std::memory_order_relaxed);
    auto state = stateOf<State>(run, lane);
    if (state.serial != ring.cue.serial ||
        state.position < static_cast<double>(played - DiskRing::kHistory)) {
      if (!isLiving) return;
      state = joining(run, lane, ring);
    }
    const auto before = static_cast<std::int64_t>(state.position);
    play(run, lane, ring, state);
    const auto after = static_cast<std::int64_t>(state.position);
    if (isLiving && after > played) ring.played.store(after, std::memory_order_release);
    if (isVaried_) reportPlace(run, lane, *buffer, before, after);
    keepState(run, lane, state);
  }

  void play(const UgenRun& run, int lane, DiskRing& ring, State& state) const {
    const DiskRing::Cue& cue = ring.cue;
    const std::int64_t filed = ring.filed.load(std::memory_order_acquire);
    const std::int64_t oldest = ring.played.load(std::memory_order_relaxed) - DiskRing::kHistory;
    std::int64_t end = kNever;
    if (wholePart(run.value(isVaried_ ? kVariedLoop : kLoop, lane)) == 0) {
      // At the very end of one pass it has not yet begun the next.
      const std::int64_t place = cue.first + static_cast<std::int64_t>(std::ceil(state.position));
      end = (std::max<std::int64_t>(place - 1, 0) / cue.length + 1) * cue.length - cue.first;
    }
    const Window window{ring, std::max<std::int64_t>(oldest, 0), std::min(end, filed)};
    const double slope = (speedOf(run, lane) - state.speed) / run.frames;
    for (int i = 0; i < run.frames; ++i) {
      const auto frame = static_cast<std::int64_t>(state.position);
      const auto fraction = static_cast<float>(state.position - static_cast<double>(frame));
      if (frame >= filed && frame < end) ++ring.missed;
      for (int c = 0; c < ring.channels(); ++c) {
        outputOf(run, c, lane)[i] =
            cubicBetween(window.at(frame - 1, c), window.at(frame, c), window.at(frame + 1, c),
                         window.at(frame + 2, c), fraction);
      }
      state.position =
          std::min(state.position + state.speed + slope * (i + 1), static_cast<double>(end));
    }
    state.speed = speedOf(run, lane);
    if (state.position == static_cast<double>(end)) state.isDone = 1;
  }

  /// Once for each half of the buffer, which is when scsynth would read on.
  static void reportPlace(const UgenRun& run, int lane, const SoundBuffer& buffer,
                          std::int64_t before, std::int64_t after) {
    const int id = wholePart(run.value(kReplyId, lane));
    const int half = std::max(buffer.frames / 2, 1);
    if (id == 0 || before / half == after / half) return;
    const DiskRing::Cue& cue = buffer.disk->cue;
    const auto place = static_cast<float>((cue.first + after) % cue.length);
    run.tell(lane, SynthNews::Kind::kReply, id, "/diskin", {&place, 1});
  }

  bool isVaried_;
};

}  // namespace

UgenTypes describeDiskUgens() {
  return {{"DiskOut", "a", 1, 1, makeUgen<DiskOut>, 0,
           "The sound does not pass through the buffer, whose size does not matter."},
          {"DiskIn", "a", 2, UgenType::kAnyOutputs, makeUgen<DiskIn>, 0,
           "It plays only the open file, from where the last Synth left off, and is done at the "
           "file's very end."},
          {"VDiskIn", "a", 4, UgenType::kAnyOutputs, makeUgen<DiskIn>, 1,
           "As DiskIn. Its `rate` may be up to 32, whatever the buffer's size."}};
}

}  // namespace polebank
