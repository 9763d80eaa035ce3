// The UGens that play a buffer's frames.
#include <algorithm>
#include <cstdint>
#include <utility>

#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

class BufferPlayer : public BufferUgen {
 protected:
  explicit BufferPlayer(Traits traits) : BufferUgen(Kind::kRead, std::move(traits)) {}

  /// Outputs that the buffer has no channel for stay silent.
  void readAll(const UgenRun& run, int lane, const SoundBuffer& buffer, const Tape& tape,
               const Positions& positions, Interpolation interpolation) const noexcept {
    if (buffer.channels != run.step.outputCount) complainOfChannels(run, lane, buffer);
    for (int channel = 0; channel < std::min(buffer.channels, run.step.outputCount); ++channel) {
      tape.read(std::span(positions).first(run.frames), interpolation, channel,
                outputOf(run, channel, lane));
    }
  }
};

class PlayBuf final : public BufferPlayer {
 public:
  explicit PlayBuf(const UgenSetup& setup)
      : BufferPlayer({.stateRows = kRowsOf<State>,
                      .hasEffect = setup.inputs[kDoneAction].constant != 0.0F,
                      .hasDoneFlag = true}) {}

  void start(UgenRun& run) const noexcept override {
    silence(run);
    for (const int lane : run.active()) keepState(run, lane, State{0, 0, run.value(kStart, lane)});
  }

 private:
  enum Input : std::uint8_t { kBuffer, kSpeed, kTrigger, kStart, kLoop, kDoneAction };

  struct State {
    float isDone;
    float trigger;
    double position;
  };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    auto state = stateOf<State>(run, lane);
    Tape tape(*buffer, wholePart(run.value(kLoop, lane)) != 0);
    const auto speed = inputOf(run, kSpeed, lane);
    const auto trigger = inputOf(run, kTrigger, lane);
    Positions positions;
    for (int i = 0; i < run.frames; ++i) {
      if (std::exchange(state.trigger, trigger[i]) <= 0 && trigger[i] > 0) {
        state.isDone = 0;
        state.position = run.value(kStart, lane, i);
        tape.rewind();
      }
      positions[i] = tape.confine(state.position);
      state.position = positions[i] + speed[i];
    }
    readAll(run, lane, *buffer, tape, positions, Interpolation::kCubic);
    if (tape.hasRunOut()) state.isDone = 1;
    if (state.isDone != 0) run.finish(lane, run.value(kDoneAction, lane));
    keepState(run, lane, state);
  }
};

class BufRd final : public BufferPlayer {
 public:
  explicit BufRd(const UgenSetup& /*setup*/)
      : BufferPlayer({.stateRows = 1, .hasDoneFlag = true}) {}

  /// As on scsynth, its first value is not interpolated.
  void start(UgenRun& run) const noexcept override {
    silence(run);
    for (const int lane : run.active()) read(run, lane, Interpolation::kNone);
  }

 private:
  enum Input : std::uint8_t { kBuffer, kPosition, kLoop, kPoints };

  void playLane(UgenRun& run, int lane) const noexcept override {
    read(run, lane, interpolationOf(run.value(kPoints, lane)));
  }

  void read(const UgenRun& run, int lane, Interpolation interpolation) const noexcept {
    const SoundBuffer* buffer = find(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    Tape tape(*buffer, wholePart(run.value(kLoop, lane)) != 0);
    const auto position = inputOf(run, kPosition, lane);
    Positions positions;
    for (int i = 0; i < run.frames; ++i) positions[i] = tape.confine(position[i]);
    readAll(run, lane, *buffer, tape, positions, interpolation);
    if (tape.hasRunOut()) run.stateAt(0, lane) = 1;
  }
};

}  // namespace

UgenTypes describeBufferPlayerUgens() {
  return {{"PlayBuf", "ak", 6, UgenType::kAnyOutputs, makeUgen<PlayBuf>},
          {"BufRd", "ak", 4, UgenType::kAnyOutputs, makeUgen<BufRd>}};
}

}  // namespace polebank
