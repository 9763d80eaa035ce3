// The UGens that write signals into a buffer.
#include <algorithm>
#include <cstdint>
#include <utility>

#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

class BufWr final : public BufferUgen {
 public:
  explicit BufWr(const UgenSetup& /*setup*/)
      : BufferUgen(Kind::kReplace, {.stateRows = 1, .hasDoneFlag = true}) {}

  void start(UgenRun& run) const noexcept override { silence(run); }

 private:
  enum Input : std::uint8_t { kBuffer, kPosition, kLoop, kFirstChannel };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = findToWrite(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    const int channels = run.step.inputCount - kFirstChannel;
    if (channels > buffer->channels) {
      complainOfChannels(run, lane, *buffer);
      return;
    }
    Tape tape(*buffer, wholePart(run.value(kLoop, lane)) != 0);
    const auto position = inputOf(run, kPosition, lane);
    for (int channel = 0; channel < channels; ++channel) {
      const auto in = inputOf(run, kFirstChannel + channel, lane);
      for (int i = 0; i < run.frames; ++i) tape.frameAt(tape.confine(position[i]))[channel] = in[i];
    }
    if (tape.hasRunOut()) run.stateAt(0, lane) = 1;
  }
};

/// All but its channels are read once a slice.
class RecordBuf final : public BufferUgen {
 public:
  explicit RecordBuf(const UgenSetup& /*setup*/)
      : BufferUgen(Kind::kReplace, {.stateRows = kRowsOf<State>, .hasDoneFlag = true}) {}

  void start(UgenRun& run) const noexcept override {
    silence(run);
    for (const int lane : run.active()) {
      keepState(run, lane,
                State{0, 0, wholePart(run.value(kOffset, lane)), run.value(kNewLevel, lane),
                      run.value(kOldLevel, lane)});
    }
  }

 private:
  enum Input : std::uint8_t {
    kBuffer,
    kOffset,
    kNewLevel,
    kOldLevel,
    kRun,
    kLoop,
    kTrigger,
    kDoneAction,
    kFirstChannel
  };

  struct State {
    float isDone;
    float trigger;
    int frame;
    float newLevel;
    float oldLevel;
  };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = findToWrite(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    if (buffer->channels != run.step.inputCount - kFirstChannel) {
      complainOfChannels(run, lane, *buffer);
      return;
    }
    auto state = stateOf<State>(run, lane);
    const float trigger = run.value(kTrigger, lane);
    if (std::exchange(state.trigger, trigger) <= 0 && trigger > 0) {
      state.isDone = 0;
      state.frame = wholePart(run.value(kOffset, lane));
    }
    const bool loops = wholePart(run.value(kLoop, lane)) != 0;
    const float way = run.value(kRun, lane);
    if (way > 0 || way < 0) record(run, lane, *buffer, way > 0 ? 1 : -1, loops, state);
    state.newLevel = run.value(kNewLevel, lane);
    state.oldLevel = run.value(kOldLevel, lane);
    if (!loops && (state.frame >= buffer->frames || (way < 0 && state.frame < 0))) {
      state.isDone = 1;
      run.finish(lane, run.value(kDoneAction, lane));
    }
    keepState(run, lane, state);
  }

  static void record(const UgenRun& run, int lane, const SoundBuffer& buffer, int step, bool loops,
                     State& state) {
    const auto frames = static_cast<float>(run.frames);
    const float newSlope = (run.value(kNewLevel, lane) - state.newLevel) / frames;
    const float oldSlope = (run.value(kOldLevel, lane) - state.oldLevel) / frames;
    for (int i = 0; i < run.frames; ++i, state.frame += step) {
      if (state.frame < 0 || state.frame >= buffer.frames) {
        if (!loops && (step > 0) == (state.frame >= 0)) return;
        if (loops || step < 0) state.frame = step > 0 ? 0 : buffer.frames - 1;
        if (state.frame < 0) continue;
      }
      const float newLevel = state.newLevel + newSlope * static_cast<float>(i);
      const float oldLevel = state.oldLevel + oldSlope * static_cast<float>(i);
      float* const frame = buffer.samples + std::ptrdiff_t{state.frame} * buffer.channels;
      for (int channel = 0; channel < buffer.channels; ++channel) {
        const float kept = oldLevel != 0 ? frame[channel] * oldLevel : 0;  // it may be NaN
        frame[channel] = run.value(kFirstChannel + channel, lane, i) * newLevel + kept;
      }
    }
  }
};

class ScopeOut final : public Ugen {
 public:
  explicit ScopeOut(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    std::fill_n(run.steady(), run.pass.width, 0.0F);
  }
};

}  // namespace

UgenTypes describeBufferRecorderUgens() {
  constexpr std::string_view kNoScope =
      "It discards its input, since sclang's scopes need scsynth's shared memory.";
  return {{"BufWr", "ak", 3, 1, makeUgen<BufWr>},
          {"RecordBuf", "ak", 8, 1, makeUgen<RecordBuf>},
          {"ScopeOut", "ak", 1, 1, makeUgen<ScopeOut>, 0, kNoScope},
          {"ScopeOut2", "ak", 3, 1, makeUgen<ScopeOut>, 0, kNoScope}};
}

}  // namespace polebank
