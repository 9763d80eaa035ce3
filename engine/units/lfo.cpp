
#include <hwy/foreach_target.h>

#include "engine/simd/random-inl.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 1, {}, "Hz"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"phase", 0, {}, "cycles added to the phase"},
    {"amp", 1, {}, "peak level"},
});
constexpr auto kShapes = tableOf({"sine", "triangle", "saw", "square", "random"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"shape", kShapes, 0, {}, "random holds a new value for each cycle"},
});

class Lfo final : public KernelOf<Lfo> {
 public:
  explicit Lfo(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        rate_(static_cast<float>(setup.format.rate)),
        shape_(setup.choice(kSettings["shape"])),
        seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal step =
        map(rows.data(), run.frames, [this](Vec f) { return cyclesPerFrame(f, rate_); }, hertz);
    switch (shape_) {
      case kShapes["triangle"]:
        play(run, step, [](Vec at) { return splat(4) * foldToQuarter(at); });
        break;
      case kShapes["saw"]:
        play(run, step, [](Vec at) { return splat(2) * (at - hn::Floor(at + splat(0.5F))); });
        break;
      case kShapes["square"]:
        play(run, step, [](Vec at) {
          return hn::IfThenElse(at - hn::Floor(at) < splat(0.5F), splat(1), splat(-1));
        });
        break;
      case kShapes["random"]: playRandom(run, step); break;
      default: play(run, step, [](Vec at) { return sine(at); });
    }
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  enum StateRow : std::uint8_t { kPhaseRow, kTurnsRow, kStateRows };

  template <class Wave>
  HWY_INLINE static void play(Run& run, Signal step, Wave wave) {
    const Signal shift = run.in[kInputs["phase"]];
    const Signal amp = run.in[kInputs["amp"]];
    float* out = run.out[0].rows;
    Words phase = loadWords(run.state, kPhaseRow);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      store(wave(toCycles(phase) + load(shift, i)) * load(amp, i), out, i);
      phase = phase + toPhase(load(step, i));
    }
    storeWords(phase, run.state, kPhaseRow);
  }

  static void playRandom(Run& run, Signal step) {
    const Words stream = streamsOf<Lfo>(run);
    Words phase = loadWords(run.state, kPhaseRow);
    Vec turns = load(run.state, kTurnsRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec cycles = toCycles(phase);
      const Vec turn = turns + hn::Floor(cycles + load(run.in[kInputs["phase"]], i));
      const Vec value = randomAt(stream, hn::BitCast(kWords, hn::NearestInt(turn)));
      store(value * load(run.in[kInputs["amp"]], i), run.out[0].rows, i);
      phase = phase + toPhase(load(step, i));
      turns = turns + countWraps(cycles, toCycles(phase), load(step, i));
    }
    storeWords(phase, run.state, kPhaseRow);
    // Past 2^24 a float would stop counting, and the shape would freeze.
    store(hn::IfThenElseZero(hn::Abs(turns) < splat(0x1p23F), turns), run.state, kTurnsRow);
  }

  float rate_;
  int shape_;
  std::uint32_t seed_;
};

}  // namespace

UnitType describeLfo() {
  return {.name = "lfo",
          .place = 60,
          .help =
              "A slow wave for modulation, with exact corners and no band-limiting. In an "
              "instrument it starts with each note; in /main it runs freely.",
          .inputs = kInputs,
          .outputs = {{"out", "the wave, from -amp to amp"}},
          .settings = kSettings,
          .make = Lfo::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
