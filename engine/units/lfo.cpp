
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
      : KernelOf({.stateRows = kStateRows,
                  .isPersonal = setup.choice(kSettings["shape"]) == kShapes["random"]}),
        rate_(static_cast<float>(setup.format.rate)),
        shape_(setup.choice(kSettings["shape"])),
        seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Words stream = streamOf(run.voices->serial.data(), seed_);
    Words phase = loadWords(run.state, kPhaseRow);
    Vec turns = load(run.state, kTurnsRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec cycles = toCycles(phase);
      const Vec value = wave(cycles + load(run.in[kInputs["phase"]], i), turns, stream);
      store(value * load(run.in[kInputs["amp"]], i), run.out[0].rows, i);
      const Vec step = cyclesPerFrame(load(hertz, i), rate_);
      phase = phase + toPhase(step);
      turns = turns + countWraps(cycles, toCycles(phase), step);
    }
    storeWords(phase, run.state, kPhaseRow);
    // Past 2^24 a float would stop counting, and the random shape would freeze.
    store(hn::IfThenElseZero(hn::Abs(turns) < splat(0x1p23F), turns), run.state, kTurnsRow);
  }

 private:
  enum StateRow : std::uint8_t { kPhaseRow, kTurnsRow, kStateRows };

  [[nodiscard]] HWY_INLINE Vec wave(Vec cycles, Vec turns, Words stream) const {
    switch (shape_) {
      case kShapes["triangle"]: return splat(4) * foldToQuarter(cycles);
      case kShapes["saw"]: return splat(2) * (cycles - hn::Floor(cycles + splat(0.5F)));
      case kShapes["square"]:
        return hn::IfThenElse(cycles - hn::Floor(cycles) < splat(0.5F), splat(1), splat(-1));
      case kShapes["random"]:
        return randomAt(stream, hn::BitCast(kWords, hn::NearestInt(turns + hn::Floor(cycles))));
      default: return sine(cycles);
    }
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
