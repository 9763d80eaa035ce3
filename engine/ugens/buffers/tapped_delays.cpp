// A delay line in a buffer, which one UGen writes and any number read.
#include <algorithm>
#include <cstdint>

#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

/// The part of a buffer that DelTapWr and DelTapRd use. A signal can name no more frames exactly.
SoundBuffer tappedPartOf(SoundBuffer buffer) {
  buffer.frames = std::min(buffer.frames, 1 << 24);
  return buffer;
}

/// A Synth that has been freed still writes, or its fade would click.
class DelTapWr final : public BufferUgen {
 public:
  explicit DelTapWr(const UgenSetup& /*setup*/) : BufferUgen(Kind::kReplace, {.stateRows = 1}) {}

 private:
  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = find(run, lane, run.value(0, lane));
    if (buffer == nullptr) return;
    if (buffer->channels != 1) {
      complainOfChannels(run, lane, *buffer);
      return;
    }
    const SoundBuffer line = tappedPartOf(*buffer);
    const auto in = inputOf(run, 1, lane);
    const auto out = outputOf(run, 0, lane);
    int head = wholePart(run.stateAt(0, lane));
    for (int i = 0; i < run.frames; ++i, ++head) {
      if (head >= line.frames) head = 0;
      line.samples[head] = in[i];
      out[i] = static_cast<float>(head);
    }
    run.stateAt(0, lane) = static_cast<float>(head);
  }
};

class DelTapRd final : public BufferUgen {
 public:
  explicit DelTapRd(const UgenSetup& setup)
      : BufferUgen(Kind::kRead, {.rampedInputs = 1U << kDelay}),
        rate_(static_cast<float>(setup.sampleRate())) {}

 private:
  enum Input : std::uint8_t { kBuffer, kHead, kDelay, kPoints };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr || buffer->channels != 1) return;
    const SoundBuffer line = tappedPartOf(*buffer);
    Tape tape(line, true);
    const Interpolation interpolation = interpolationOf(run.value(kPoints, lane));
    const double head = run.value(kHead, lane);
    const auto seconds = inputOf(run, kDelay, lane);
    Positions positions;
    for (int i = 0; i < run.frames; ++i) {
      positions[i] = tape.confine(head + i - seconds[i] * rate_);
    }
    TapeHead(tape, std::span(positions).first(run.frames), interpolation)
        .read(0, outputOf(run, 0, lane));
  }

  float rate_;
};

}  // namespace

UgenTypes describeTappedDelayUgens() {
  return {{"DelTapWr", "ak", 2, 1, makeUgen<DelTapWr>, 0,
           "Its output is the plain number of a frame, and it uses at most 16,777,216 of them."},
          {"DelTapRd", "ak", 4, 1, makeUgen<DelTapRd>}};
}

}  // namespace polebank
