// A frequency with a wobble, which can set in late, and can vary from cycle to cycle.
#include <hwy/foreach_target.h>

#include <cstdint>

#include "engine/ugens/noise/dice-inl.h"
#include "engine/ugens/noise/events-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Vibrato final : public Ugen {
 public:
  explicit Vibrato(const UgenSetup& setup)
      : Ugen({.stateRows = kRows}),
        rate_(static_cast<float>(setup.sampleRate())),
        seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    restart(run, firstLanes(kLanes));
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    if (run.step.inputCount > kTrigger) followTrigger(run);
    const Signal hertz = run.in(kHertz);
    const Vec onsetSlope = load(run.state, kOnsetSlopeRow);
    float* const out = run.moving();
    Words phase = loadWords(run.state, kPhaseRow);
    Vec age = load(run.state, kAgeRow);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      age = age + splat(1);
      const Vec triangle = foldToQuarter(toSignedCycles(phase)) * splat(4);
      const Vec depth =
          hn::IfThenElse(triangle > zero(), load(run.state, kUpRow), load(run.state, kDownRow));
      const Vec wobble = triangle * (splat(2) - hn::Abs(triangle)) * depth;
      store(load(hertz, i) * hn::MulAdd(wobble, clamp(age * onsetSlope, 0, 1), splat(1)), out, i);

      const Vec before = toCycles(phase);
      phase = phase + toPhase(hn::IfThenElseZero(age > zero(), load(run.state, kPaceRow)));
      const Mask wraps = hn::Abs(toCycles(phase) - before) > splat(0.5F);
      if (anyActive(run, wraps)) beginCycle(run, wraps);
    }
    storeWords(phase, run.state, kPhaseRow);
    store(age, run.state, kAgeRow);
  }

 private:
  enum Input : std::uint8_t {
    kHertz,
    kRate,
    kDepth,
    kDelay,
    kOnset,
    kRateVariation,
    kDepthVariation,
    kPhase,
    kTrigger  ///< which older SynthDefs lack
  };
  enum Row : std::uint8_t {
    kPhaseRow = Dice::kRows,
    kPaceRow,
    kUpRow,
    kDownRow,
    kAgeRow,  ///< frames since the delay ended
    kOnsetSlopeRow,
    kTriggerRow,
    kRows
  };

  HWY_INLINE void followTrigger(const UgenRun& run) const {
    Vec last = load(run.state, kTriggerRow);
    if (const Mask rises = hasRisen(last, first(run, kTrigger)); anyActive(run, rises)) {
      restart(run, rises);
    }
    store(last, run.state, kTriggerRow);
  }

  HWY_NOINLINE void restart(const UgenRun& run, Mask lanes) const {
    constexpr float kMostFrames = 0x1p24F - 1;  // that a float can count
    const auto framesOf = [&](Input input) {
      return hn::Floor(clamp(first(run, input) * splat(rate_), 0, kMostFrames));
    };
    const Vec cycles = first(run, kPhase);
    setRow(run, kPhaseRow, lanes, hn::BitCast(kFloats, toPhase(cycles - hn::Round(cycles))));
    setRow(run, kAgeRow, lanes, hn::Neg(framesOf(kDelay)));
    setRow(run, kOnsetSlopeRow, lanes, splat(1) / (framesOf(kOnset) + splat(1)));
    beginCycle(run, lanes);
  }

  HWY_NOINLINE void beginCycle(const UgenRun& run, Mask lanes) const {
    Dice dice(run, seed_);
    const auto vary = [&](Input input, Input variation) {
      const Vec chance = eitherSign(dice.roll(lanes));
      return first(run, input) * hn::MulAdd(chance, first(run, variation), splat(1));
    };
    setRow(run, kPaceRow, lanes, cyclesPerFrame(vary(kRate, kRateVariation), rate_));
    setRow(run, kUpRow, lanes, vary(kDepth, kDepthVariation));
    setRow(run, kDownRow, lanes, vary(kDepth, kDepthVariation));
  }

  float rate_;
  std::uint32_t seed_;
};

}  // namespace

UgenTypes describeVibratoUgens() {
  return {{"Vibrato", "ak", 8, 1, makeUgen<Vibrato>, 0,
           "At audio rate its `freq` may be at any rate."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
