// First-order all-passes in the transposed second direct form. Stilson 2006, appendix E, shows that
// its state stays within twice its input, where that of the usual lattice grows as 1 / (1 - |c|).
// The bound holds however c moves, so a sweep has no hoard of energy to let out.
#include <hwy/foreach_target.h>

#include "engine/dsp/two_pole_design.h"
#include "engine/refusal.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff",
     1000,
     {},
     "Hz at which each stage lags a quarter of a cycle, from 1 to 0.49 of the rate"},
    {"pitch", 0, {}, "semitones on top of cutoff"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"stages", {}, 1, {1, 32}, "first-order sections in a row"},
});

class Allpass final : public KernelOf<Allpass> {
 public:
  explicit Allpass(const UnitSetup& setup)
      : KernelOf({.stateRows = stagesOf(setup) + 1}),
        period_(1 / static_cast<float>(setup.format.rate)),
        stages_(stagesOf(setup)) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["cutoff"]], run.in[kInputs["pitch"]]);
    const Signal coefficient =
        map(rows[1].data(), run.frames, [this](Vec f) { return coefficientFor(f); }, hertz);
    const Vec height = Ceiling::heightFor(splat(1));
    Ceiling ceiling(load(run.state, stages_));
    for (int i = 0; i < run.frames; ++i) {
      const Vec c = load(coefficient, i);
      Vec x = load(run.in[kInputs["in"]], i);
      ceiling.hear(x);
      for (int s = 0; s < stages_; ++s) {  // equation E.8
        const Vec y = hn::MulAdd(c, x, load(run.state, s));
        store(hn::NegMulAdd(c, y, x), run.state, s);
        x = y;
      }
      store(ceiling.clip(x, height), run.out[0].rows, i);
    }
    store(ceiling.loudest(), run.state, stages_);
  }

 private:
  static int stagesOf(const UnitSetup& setup) {
    const double stages = setup.settings[kSettings["stages"]];
    if (stages != std::round(stages))
      throw Refusal("stages must be a whole number, not {}", stages);
    return static_cast<int>(stages);
  }

  [[nodiscard]] HWY_INLINE Vec coefficientFor(Vec hertz) const {
    // At 0 Hz the state would be held for ever, as an offset on the output.
    const HalfAngle angle(clamp(hertz * splat(period_), period_, kHighestPrewarped));
    return (angle.sin - angle.cos) / (angle.sin + angle.cos);
  }

  float period_;
  int stages_;
};

}  // namespace

UnitType describeAllpass() {
  return {.name = "allpass",
          .place = 130,
          .help =
              "Shifts the phase and leaves the level. Mixed with its input it is a phaser, with a "
              "notch for every two stages.",
          .inputs = kInputs,
          .outputs = {{"out", "the shifted signal alone"}},
          .settings = kSettings,
          .make = Allpass::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
