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
  void readAll(const UgenRun& run, int lane, const Tape& tape, const Positions& positions,
               Interpolation interpolation) const noexcept {
    const SoundBuffer& buffer = tape.buffer();
    if (buffer.channels != run.step.outputCount) complainOfChannels(run, lane, buffer);
    const TapeHead head(tape, std::span(positions).first(run.frames), interpolation);
    for (int channel = 0; channel < std::min(buffer.channels, run.step.outputCount); ++channel) {
      head.read(channel, outputOf(run, channel, lane));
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
    Positions positions;
    advance(run, lane, tape, state, positions);
    readAll(run, lane, tape, positions, Interpolation::kCubic);
    if (tape.hasRunOut()) state.isDone = 1;
    if (state.isDone != 0) run.finish(lane, run.value(kDoneAction, lane));
    keepState(run, lane, state);
  }

  static void advance(const UgenRun& run, int lane, Tape& tape, State& state,
                      Positions& positions) {
    const auto speed = inputOf(run, kSpeed, lane);
    const auto trigger = inputOf(run, kTrigger, lane);
    const bool runsOn = speed.stride == 0 && trigger.stride == 0 && trigger[0] == state.trigger;
    const double first = state.position;
    const double step = speed[0];
    if (runsOn && run.frames > 1 && tape.holds(first) && tape.holds(first + kSliceFrames * step)) {
      for (int i = 0; i < kSliceFrames; ++i) positions[i] = first + i * step;
      state.position = first + kSliceFrames * step;
      return;
    }
    for (int i = 0; i < run.frames; ++i) {
      if (std::exchange(state.trigger, trigger[i]) <= 0 && trigger[i] > 0) {
        state.isDone = 0;
        state.position = run.value(kStart, lane, i);
        tape.rewind();
      }
      positions[i] = tape.confine(state.position);
      state.position = positions[i] + speed[i];
    }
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
    readAll(run, lane, tape, positions, interpolation);
    if (tape.hasRunOut()) run.stateAt(0, lane) = 1;
  }
};

}  // namespace

UgenTypes describeBufferPlayerUgens() {
  return {{"PlayBuf", "ak", 6, UgenType::kAnyOutputs, makeUgen<PlayBuf>},
          {"BufRd", "ak", 4, UgenType::kAnyOutputs, makeUgen<BufRd>}};
}

}  // namespace polebank
