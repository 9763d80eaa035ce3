// Every random number is named by a count of events and never by a frame, so the same values come
// at the same times at every rate.
#include <hwy/foreach_target.h>

#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kDensityRange{0, 20'000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"trigger", 0, {}, "draws a new value as it rises above 0"},
    {"low", -1, {}, "one end of the range"},
    {"high", 1, {}, "the other"},
    {"density", 0, kDensityRange, "triggers of its own in a second on average, at random times"},
    {"chance", 1, {0, 1}, "how likely it is to heed a trigger"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"out", "the value"},
    {"trigger", "1 for one frame at each trigger that it heeds"},
});
constexpr auto kSpreads = tableOf({"even", "exp", "bell", "whole"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"spread",
     kSpreads,
     0,
     {},
     "exp is even in pitch, between ends of one sign; bell favours the middle; whole gives whole "
     "numbers, both ends included"},
});

class Random final : public KernelOf<Random> {
 public:
  explicit Random(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        period_(1.0F / static_cast<float>(setup.format.rate)),
        spread_(setup.choice(kSettings["spread"])),
        seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    const Signal triggers = run.in[kInputs["trigger"]];
    const Signal densities = run.in[kInputs["density"]];
    const Signal lows = run.in[kInputs["low"]];
    const Signal highs = run.in[kInputs["high"]];
    Output& out = run.out[kOutputs["out"]];
    Output& heeded = run.out[kOutputs["trigger"]];

    const Dice dice{streamsOf<Random>(run)};
    Gate trigger(run.state, kTriggerRow);
    Accumulator waited(run.state, kWaitedRow);
    Words events = loadWords(run.state, kEventsRow);
    Words drawn = loadWords(run.state, kDrawnRow);
    const bool rests = triggers.steady() && isAlways(densities, 0) && allSteady(lows, highs) &&
                       !any(trigger.changesAt(load(triggers, 0)));
    Vec wait = dice.wait(events);
    Vec share = shareOf(dice, drawn);
    bool hasDrawn = false;
    for (int i = 0; i < (rests ? 1 : run.frames); ++i) {
      const Vec step = clamp(clamp(load(densities, i), kDensityRange) * splat(period_), 0, 0.9F);
      const Vec before = waited.value;
      waited.add(step);
      waited.set(step == zero(), before);
      const Mask isDue = hn::And(step > zero(), waited.value > wait);
      Mask fires = hn::Or(trigger.risesAt(load(triggers, i)), isDue);
      if (HWY_UNLIKELY(any(fires))) {
        waited.set(fires, hn::IfThenElseZero(isDue, waited.value - wait));
        events = events + hn::IfThenElseZero(hn::RebindMask(kWords, fires), hn::Set(kWords, 1));
        fires =
            hn::And(fires, dice.roll(events, Dice::kChance) < load(run.in[kInputs["chance"]], i));
        drawn = hn::IfThenElse(hn::RebindMask(kWords, fires), events, drawn);
        wait = dice.wait(events);
        share = shareOf(dice, drawn);
        hasDrawn = true;
      }
      if (out.wanted) store(between(load(lows, i), load(highs, i), share), out.rows, i);
      if (heeded.wanted) store(oneIf(fires), heeded.rows, i);
    }
    out.steady = !hasDrawn && allSteady(lows, highs);
    heeded.steady = !hasDrawn;
    trigger.save(run.state, kTriggerRow);
    waited.save(run.state, kWaitedRow);
    storeWords(events, run.state, kEventsRow);
    storeWords(drawn, run.state, kDrawnRow);
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  enum StateRow : std::uint8_t {
    kTriggerRow,
    kEventsRow,
    kDrawnRow,  ///< the last event that was heeded
    kWaitedRow,
    kCarryRow,
    kStateRows
  };

  /// Each event has several numbers of its own.
  struct Dice {
    enum Use : std::uint8_t { kWait, kChance, kValue, kSecondValue, kThirdValue };

    /// From 0 up to, and never, 1.
    [[nodiscard]] HWY_INLINE Vec roll(Words event, Use use) const {
      const Words index = hn::ShiftLeft<3>(event) + hn::Set(kWords, use);
      return hn::MulAdd(randomAt(stream, index), splat(0.5F), splat(0.5F));
    }

    /// The gap to the next event of a Poisson process, whose mean is 1.
    [[nodiscard]] HWY_INLINE Vec wait(Words event) const {
      return hn::Abs(logarithm(splat(1) - roll(event, kWait)));
    }

    Words stream;
  };

  [[nodiscard]] HWY_INLINE Vec shareOf(const Dice& dice, Words event) const {
    const Vec first = dice.roll(event, Dice::kValue);
    if (spread_ != kSpreads["bell"]) return first;
    return (first + dice.roll(event, Dice::kSecondValue) + dice.roll(event, Dice::kThirdValue)) *
           splat(1.0F / 3);
  }

  [[nodiscard]] HWY_INLINE Vec between(Vec low, Vec high, Vec share) const {
    if (spread_ == kSpreads["whole"]) {
      const Vec least = hn::Round(hn::Min(low, high));
      const Vec most = hn::Round(hn::Max(low, high));
      return hn::Min(least + hn::Floor(share * (most - least + splat(1))), most);
    }
    const Vec even = hn::MulAdd(share, high - low, low);
    if (spread_ != kSpreads["exp"]) return even;
    const Vec byRatio = low * exponential(share * logarithm(high / low));
    return hn::IfThenElse(low * high > zero(), byRatio, even);
  }

  float period_;
  int spread_;
  std::uint32_t seed_;
};

}  // namespace

UnitType describeRandom() {
  return {.name = "random",
          .place = 164,
          .help =
              "A random value, new for each note and at each trigger, and the same in every "
              "render. It can also make triggers at random times, or let some of them through.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = Random::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
