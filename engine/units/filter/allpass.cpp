// First-order all-passes in the transposed second direct form. Stilson 2006, appendix E, shows that
// its state stays within twice its input, where that of the usual lattice grows as 1 / (1 - |c|).
// The bound holds however c moves, so a sweep has no hoard of energy to let out.
#include "engine/refusal.h"
#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/filter/allpass.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/two_pole_design.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Allpass final : public KernelOf<Allpass> {
 public:
  explicit Allpass(const UnitSetup& setup)
      : KernelOf({.stateRows = stagesOf(setup) + 1}),
        period_(1 / static_cast<float>(setup.format.rate)),
        stages_(stagesOf(setup)) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const Signal hertz = transpose(rows[0], run.frames, run.in[kCutoff], run.in[kPitch]);
    const Signal coefficient =
        map(rows[1].data(), run.frames, [this](Vec f) { return coefficientFor(f); }, hertz);
    const Vec height = Ceiling::heightFor(splat(1));
    Ceiling ceiling(load(run.state, stages_));
    for (int i = 0; i < run.frames; ++i) {
      const Vec c = load(coefficient, i);
      Vec x = load(run.in[kIn], i);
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
  enum Input : std::uint8_t { kIn, kCutoff, kPitch };

  static int stagesOf(const UnitSetup& setup) {
    const double stages = setup.settings[0];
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
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& allpassUnit() {
  static const UnitType kType{
      .name = "allpass",
      .help =
          "Shifts the phase and leaves the level. Mixed with its input it is a phaser, with a "
          "notch for every two stages.",
      .inputs = {{"in", 0, {}, "the signal"},
                 {"cutoff",
                  1000,
                  {},
                  "Hz at which each stage lags a quarter of a cycle, from 1 to 0.49 of the rate"},
                 {"pitch", 0, {}, "semitones on top of cutoff"}},
      .outputs = {{"out", "the shifted signal alone"}},
      .settings = {{"stages", {}, 1, {1, 32}, "first-order sections in a row"}},
      .makeKernel = POLEBANK_KERNEL(Allpass)};
  return kType;
}

}  // namespace polebank
#endif
