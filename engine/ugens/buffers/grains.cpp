// The UGens that play a short grain of a mono buffer at each trigger.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <new>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/ugens/buffers/tape.h"

namespace polebank {
namespace {

struct Grain {
  double position;
  double speed;
  double frames;  ///< that its window takes
  int age;
  float buffer;
  float window;  ///< a buffer's number, or negative for a Hann window
  Interpolation interpolation;
  int output;  ///< it sounds there, and at the next
  std::array<float, 2> gains;
};

/// The grains lie in its memory. It is left to a subclass to say what a new one is like.
class Granulator : public BufferUgen {
 protected:
  static constexpr double kFewestFrames = 4;
  static constexpr std::size_t kFloatsOfAGrain = sizeof(Grain) / sizeof(float);

  Granulator(const UgenSetup& setup, int bufferInput, std::vector<int> sizeInputs)
      : BufferUgen(
            Kind::kRead,
            {.stateRows = kRowsOf<State>, .hasMemory = true, .sizeInputs = std::move(sizeInputs)},
            bufferInput),
        bufferInput_(bufferInput),
        rate_(setup.format.rate) {}

  [[nodiscard]] double rate() const { return rate_; }

  [[nodiscard]] double framesIn(float seconds) const {
    const double frames = std::min(seconds * rate_, 0x1p30);
    return frames > kFewestFrames ? frames : kFewestFrames;
  }

  /// With equal power: between two outputs, or round a ring of more.
  static void place(Grain& grain, int outputs, float pan, float gain) {
    double along = outputs == 2 ? std::clamp((pan + 1) / 2.0, 0.0, 1.0) : (pan * outputs + 1) / 2.0;
    if (outputs < 2 || !(std::abs(along) < 0x1p30)) along = 0;
    const double whole = outputs == 2 ? 0 : std::floor(along);
    const double angle = (along - whole) * std::numbers::pi / 2;
    grain.output = outputs < 2 ? 0 : (static_cast<int>(whole) % outputs + outputs) % outputs;
    grain.gains = {gain * static_cast<float>(std::cos(angle)),
                   gain * static_cast<float>(std::sin(angle))};
  }

 private:
  struct State {
    float trigger;
    int grains;
  };

  using Samples = std::array<float, kSliceFrames>;

  [[nodiscard]] virtual Grain grainAt(const UgenRun& run, int lane, int frame,
                                      const SoundBuffer& buffer) const = 0;
  [[nodiscard]] virtual int mostGrains(const UgenRun& run, int lane) const = 0;

  void playLane(UgenRun& run, int lane) const noexcept override {
    if (run.step.outputCount == 0) return;
    const std::span<float> memory = run.memory(lane);
    auto* const grains = reinterpret_cast<Grain*>(memory.data());
    const int most =
        std::min(mostGrains(run, lane), static_cast<int>(memory.size() / kFloatsOfAGrain));
    auto state = stateOf<State>(run, lane);
    for (int i = 0; i < state.grains;) {
      if (play(run, lane, grains[i], 0)) {
        ++i;
      } else {
        grains[i] = grains[--state.grains];
      }
    }
    const auto trigger = inputOf(run, 0, lane);
    for (int i = 0; i < run.frames; ++i) {
      if (std::exchange(state.trigger, trigger[i]) > 0 || !(trigger[i] > 0)) continue;
      const float number = run.value(bufferInput_, lane, i);
      const SoundBuffer* buffer = find(run, lane, number);
      if (buffer == nullptr) continue;
      if (state.grains >= most) {
        complain(run, lane, "grains are left out, since a UGen has reached its limit",
                 static_cast<float>(most));
        continue;
      }
      Grain& grain = *new (&grains[state.grains]) Grain(grainAt(run, lane, i, *buffer));
      grain.buffer = number;
      if (play(run, lane, grain, i)) ++state.grains;
    }
    keepState(run, lane, state);
  }

  /// From the frame `first` of the slice on. Returns whether there is more of it.
  bool play(const UgenRun& run, int lane, Grain& grain, int first) const {
    const SoundBuffer* buffer = bufferAt(run, lane, grain.buffer);
    if (buffer == nullptr) return false;
    if (buffer->channels != 1) {
      complainOfChannels(run, lane, *buffer);
      return false;
    }
    const int length = static_cast<int>(grain.frames);
    const int count = std::min(run.frames - first, length - grain.age);
    Tape tape(*buffer, true);
    Positions positions;
    for (int i = 0; i < count; ++i) {
      positions[i] = tape.confine(grain.position);
      grain.position = positions[i] + grain.speed;
    }
    Samples sound;
    TapeHead(tape, std::span(positions).first(count), grain.interpolation)
        .read(0, {sound.data(), 1});
    Samples window;
    fillWindow(run, lane, grain, std::span(window).first(count));
    for (int side = 0; side < std::min(run.step.outputCount, 2); ++side) {
      const auto out = outputOf(run, (grain.output + side) % run.step.outputCount, lane);
      for (int i = 0; i < count; ++i) out[first + i] += sound[i] * window[i] * grain.gains[side];
    }
    grain.age += count;
    return grain.age < length;
  }

  void fillWindow(const UgenRun& run, int lane, const Grain& grain, std::span<float> out) const {
    if (!(grain.window >= 0)) {
      // A sine's next value follows from its last two.
      const double step = std::numbers::pi / grain.frames;
      const double factor = 2 * std::cos(step);
      double last = std::sin(step * grain.age);
      double sine = std::sin(step * (grain.age + 1));
      for (float& level : out) {
        level = static_cast<float>(sine * sine);
        last = std::exchange(sine, factor * sine - last);
      }
    } else if (const SoundBuffer* window = find(run, lane, grain.window); window != nullptr) {
      Tape tape(*window, true);
      const double step = window->frames / grain.frames;
      Positions positions;
      for (int i = 0; i < std::ssize(out); ++i) positions[i] = tape.confine((grain.age + i) * step);
      TapeHead(tape, std::span(positions).first(out.size()), Interpolation::kLinear)
          .read(0, {out.data(), 1});
    } else {
      std::ranges::fill(out, 0.0F);
    }
  }

  int bufferInput_;
  double rate_;
};

class GrainBuf final : public Granulator {
 public:
  explicit GrainBuf(const UgenSetup& setup) : Granulator(setup, kBuffer, {kMostGrains}) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return static_cast<double>(withinLimit(sizes[0]) * kFloatsOfAGrain);
  }

 private:
  enum Input : std::uint8_t {
    kSeconds = 1,
    kBuffer,
    kSpeed,
    kPosition,
    kPoints,
    kPan,
    kWindow,
    kMostGrains
  };

  /// scsynth too plays one fewer than it is told.
  static int withinLimit(float grains) {
    return std::clamp(wholePart(std::min(grains, 4'097.0F)) - 1, 1, 4'096);
  }

  [[nodiscard]] int mostGrains(const UgenRun& run, int lane) const override {
    return withinLimit(run.value(kMostGrains, lane));
  }

  [[nodiscard]] Grain grainAt(const UgenRun& run, int lane, int frame,
                              const SoundBuffer& buffer) const override {
    const auto in = [&](Input input) { return run.value(input, lane, frame); };
    Grain grain{};
    grain.position = double{in(kPosition)} * buffer.frames;
    grain.speed = in(kSpeed)*buffer.rate / rate();
    grain.frames = framesIn(in(kSeconds));
    grain.window = in(kWindow);
    grain.interpolation = interpolationOf(in(kPoints));
    place(grain, run.step.outputCount, in(kPan), 1);
    return grain;
  }
};

class TGrains final : public Granulator {
 public:
  explicit TGrains(const UgenSetup& setup) : Granulator(setup, kBuffer, {}) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> /*sizes*/) const override {
    return kGrains * kFloatsOfAGrain;
  }

  void start(UgenRun& run) const noexcept override { silence(run); }

 private:
  enum Input : std::uint8_t { kBuffer = 1, kSpeed, kCentre, kSeconds, kPan, kGain, kPoints };

  static constexpr int kGrains = 64;

  [[nodiscard]] int mostGrains(const UgenRun& /*run*/, int /*lane*/) const override {
    return kGrains;
  }

  [[nodiscard]] Grain grainAt(const UgenRun& run, int lane, int frame,
                              const SoundBuffer& buffer) const override {
    const auto in = [&](Input input) { return run.value(input, lane, frame); };
    Grain grain{};
    grain.speed = in(kSpeed)*buffer.rate / rate();
    grain.frames = std::floor(framesIn(in(kSeconds)));
    grain.position = in(kCentre)*buffer.rate - grain.frames * grain.speed / 2;
    grain.window = -1;
    grain.interpolation = interpolationOf(in(kPoints));
    place(grain, run.step.outputCount, in(kPan), in(kGain));
    return grain;
  }
};

}  // namespace

UgenTypes describeGrainUgens() {
  return {{"GrainBuf", "a", 9, UgenType::kAnyOutputs, makeUgen<GrainBuf>, 0,
           "It plays at most 4,096 grains at once."},
          {"TGrains", "a", 8, UgenType::kAnyOutputs, makeUgen<TGrains>}};
}

}  // namespace polebank
