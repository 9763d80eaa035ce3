// Wise's loop of two first-order all-passes and a delay (Stilson 2006, section 3.3.3). A loop that
// loses nothing reaches infinite Q at a gain of 1 however it is tuned. So does the third pole that
// the delay puts near half the rate, which is why both outputs have a zero there.
#include <hwy/foreach_target.h>

#include "engine/dsp/two_pole_design.h"
#include "engine/units/filter/filter-inl.h"
#include "engine/units/filter/pump_guard-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kQRange{0.5F, 1000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff", 1000, {}, "Hz at which it rings, from 0 to 0.45 of the rate"},
    {"pitch", 0, {}, "semitones on top of cutoff"},
    {"q", 0.7071, kQRange, "resonance"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"lp", "low-pass, 12 dB an octave"},
    {"bp", "band-pass, with a gain of about 1 at the cutoff"},
});

class Wise final : public KernelOf<Wise> {
 public:
  explicit Wise(const UnitSetup& setup)
      : KernelOf({.stateRows = kLoudestRow + 1}),
        period_(1 / static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["cutoff"]], run.in[kInputs["pitch"]]);
    const Output low = run.out[kOutputs["lp"]];
    const Output band = run.out[kOutputs["bp"]];
    Vecs<3> state = loadRows<3>(run.state);  // two integrators and the delay
    Ceiling ceiling(load(run.state, kLoudestRow));
    const int span = hertz.steady() && run.in[kInputs["q"]].steady() ? run.frames : 1;
    for (int first = 0; first < run.frames; first += span) {
      const Vec g =
          HalfAngle(clamp(load(hertz, first) * splat(period_), 0, kHighestChordTuned)).sin;
      const Vec q = clamp(load(run.in[kInputs["q"]], first), kQRange);
      const Vec feedback = (q - splat(0.5F)) / (q + splat(0.5F));
      const Vec height = Ceiling::heightFor(q);
      for (int i = first; i < first + span; ++i) {
        ceiling.hear(load(run.in[kInputs["in"]], i));
        // An all-pass is twice a low-pass L less its input, so two are 1 - 4 (L - L^2).
        const Vec u = hn::NegMulAdd(feedback, state[2], load(run.in[kInputs["in"]], i));
        const Vec once = onePole(u, g, state[0]);
        const Vec twice = onePole(once, g, state[1]);
        state[2] = hn::NegMulAdd(splat(4), once - twice, u);
        Vecs<2> parts{twice * (splat(1) + feedback),
                      (once - twice) * splat(2) * (splat(1) - feedback)};
        const Vec size = hn::Max(hn::Abs(u), hn::Abs(parts[0]));
        if (Ceiling::isNear(size, height)) {
          const Vec factor = ceiling.factor(size, height);
          scale(state, factor);
          scale(parts, factor);
        }
        if (low.wanted) store(parts[0], low.rows, i);
        if (band.wanted) store(ceiling.clip(parts[1], height), band.rows, i);
      }
    }
    storeRows(state, run.state);
    store(ceiling.loudest(), run.state, kLoudestRow);
  }

 private:
  static constexpr int kLoudestRow = 3;

  float period_;
};

std::unique_ptr<Kernel> makeWise(const UnitSetup& setup) {
  return std::make_unique<PumpGuard>(
      Wise::make(setup), PumpGuard::Ports{kInputs["cutoff"], kInputs["pitch"], kInputs["q"]},
      setup.format.rate);
}

}  // namespace

UnitType describeWise() {
  return {.name = "wise",
          .place = 110,
          .help = "Duane Wise's two-pole resonant filter: feedback around two all-passes.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .make = makeWise};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
