// Random numbers for a Synth or a trigger, the seed of them all, and the UGens that work on bits.
#include <hwy/foreach_target.h>

#include <cstdint>

#include "engine/ugens/noise/dice-inl.h"
#include "engine/ugens/noise/events-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// A number between the first two inputs. If it runs on, the third is a trigger for another.
class RandomNumber final : public Ugen {
 public:
  enum Variant : std::uint8_t { kUniform, kWhole, kExponential, kSloping, kBell };

  explicit RandomNumber(const UgenSetup& setup)
      : Ugen({.stateRows = Dice::kRows + 2}), spread_(setup.variant), seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    const Vec number = draw(run, firstLanes(kLanes), 0);
    store(number, run.state, kNumberRow);
    store(number, run.steady());
    if (run.step.rate != Rate::kScalar) store(first(run, 2), run.state, kTriggerRow);
  }

  void process(UgenRun& run) const noexcept override {
    const Signal trigger = run.in(2);
    const int frames = trigger.steady() ? 1 : run.frames;
    float* const out = run.moving();
    Vec number = load(run.state, kNumberRow);
    Vec last = load(run.state, kTriggerRow);
    bool moves = false;
    for (int i = 0; i < frames; ++i) {
      if (const Mask rises = hasRisen(last, load(trigger, i)); anyActive(run, rises)) {
        number = hn::IfThenElse(rises, draw(run, rises, i), number);
        moves = i > 0;
      }
      store(number, out, i);
    }
    if (!moves) store(number, run.steady());
    store(number, run.state, kNumberRow);
    store(last, run.state, kTriggerRow);
  }

 private:
  enum Row : std::uint8_t { kNumberRow = Dice::kRows, kTriggerRow };

  [[nodiscard]] HWY_NOINLINE Vec draw(const UgenRun& run, Mask lanes, int frame) const {
    const Vec low = load(run.in(0), frame);
    const Vec high = load(run.in(1), frame);
    Dice dice(run, seed_);
    Vec way = toCycles(dice.roll(lanes));
    if (spread_ == kWhole) {
      return hn::Trunc(low) + hn::Floor(way * (hn::Trunc(high) - hn::Trunc(low) + splat(1)));
    }
    if (spread_ == kExponential) {
      return hn::IfThenElse(low * high > zero(), low * exponential(way * logarithm(high / low)),
                            low);
    }
    if (spread_ == kSloping) {
      const Vec other = toCycles(dice.roll(lanes));
      way = hn::IfThenElse(first(run, 2) < splat(1), hn::Min(way, other), hn::Max(way, other));
    }
    if (spread_ == kBell) way = meanOfSeveral(dice, first(run, 2));
    return hn::MulAdd(way, high - low, low);
  }

  /// More numbers than the most would only make the same bell narrower.
  HWY_INLINE static Vec meanOfSeveral(Dice& dice, Vec wanted) {
    constexpr int kMost = 32;
    const Vec count = hn::Floor(clamp(wanted, 1, 1e9F));
    Vec sum = zero();
    for (int i = 0; i < kMost; ++i) {
      sum = sum + hn::IfThenElseZero(splat(static_cast<float>(i)) < count, eitherSign(dice.roll()));
    }
    return hn::MulAdd(sum / hn::Sqrt(count * hn::Min(count, splat(kMost))), splat(0.5F),
                      splat(0.5F));
  }

  int spread_;
  std::uint32_t seed_;
};

class CoinGate final : public Ugen {
 public:
  explicit CoinGate(const UgenSetup& setup)
      : Ugen({.stateRows = Dice::kRows + 1}), seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    store(first(run, 1), run.state, kTriggerRow);
    store(zero(), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    Vec last = load(run.state, kTriggerRow);
    bool isSilent = true;
    for (int i = 0; i < run.frames; ++i) {
      Mask passes = hasRisen(last, load(run.in(1), i));
      if (anyActive(run, passes)) {
        passes = hn::And(passes, toCycles(Dice(run, seed_).roll(passes)) < first(run, 0));
        isSilent = false;
      }
      store(hn::IfThenElseZero(passes, last), out, i);
    }
    if (isSilent) store(zero(), run.steady());
    store(last, run.state, kTriggerRow);
  }

 private:
  static constexpr int kTriggerRow = Dice::kRows;

  std::uint32_t seed_;
};

class RandSeed final : public Ugen {
 public:
  explicit RandSeed(const UgenSetup& /*setup*/) : Ugen({.stateRows = 1, .hasEffect = true}) {}

  void process(UgenRun& run) const noexcept override {
    Vec last = load(run.state);
    for (int i = 0; i < run.frames; ++i) {
      const Mask rises = hasRisen(last, load(run.in(0), i));
      if (anyActive(run, rises)) reseed(run, hn::And(rises, maskOf(run.pass.active)));
    }
    store(last, run.state);
    store(zero(), run.steady());
  }

 private:
  static void reseed(const UgenRun& run, Mask lanes) {
    std::uint32_t* const seeds = run.pass.synths.seeds.data();
    const Words old = hn::Load(kWords, seeds);
    const Words counted = (old | hn::Set(kWords, kSeedBits)) + hn::Set(kWords, 1);
    const Words given = scramble(hn::BitCast(kWords, hn::Trunc(first(run, 1)) + zero()));
    const Words next = counted | (given & hn::Set(kWords, kSeedBits));
    hn::Store(hn::IfThenElse(hn::RebindMask(kWords, lanes), next, old), kWords, seeds);
  }
};

/// It would choose a generator, but each Synth has its own.
class RandId final : public Ugen {
 public:
  explicit RandId(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override { store(zero(), run.steady()); }
};

/// Thomas Wang's hash of 32 bits.
class Hasher final : public Ugen {
 public:
  explicit Hasher(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    const auto hash = [](Vec x) {
      Words key = hn::BitCast(kWords, x);
      key = key + hn::Not(hn::ShiftLeft<15>(key));
      key = key ^ hn::ShiftRight<10>(key);
      key = key + hn::ShiftLeft<3>(key);
      key = key ^ hn::ShiftRight<6>(key);
      key = key + hn::Not(hn::ShiftLeft<11>(key));
      key = key ^ hn::ShiftRight<16>(key);
      const Vec top = hn::ConvertTo(kFloats, hn::BitCast(kInts, hn::ShiftRight<9>(key)));
      return hn::MulSub(top, splat(0x1p-22F), splat(1));
    };
    mapTo(run, 0, hash, run.in(0));
  }
};

class MantissaMask final : public Ugen {
 public:
  explicit MantissaMask(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    constexpr int kMantissaBits = 23;
    const Ints kept = hn::ConvertTo(kInts, clamp(first(run, 1), 0, kMantissaBits));
    const Words dropped = hn::BitCast(kWords, splatInt(kMantissaBits) - kept);
    const Vec mask = hn::BitCast(kFloats, hn::Set(kWords, ~0U) << dropped);
    mapTo(run, 0, [mask](Vec x) { return hn::And(x, mask); }, run.in(0));
  }
};

}  // namespace

UgenTypes describeChanceUgens() {
  using enum RandomNumber::Variant;
  constexpr auto kMake = makeUgen<RandomNumber>;
  constexpr std::string_view kAcrossZero = "If its range touches 0 it gives `lo`, and not NaN.";
  return {{"Rand", "i", 2, 1, kMake, kUniform},
          {"IRand", "i", 2, 1, kMake, kWhole},
          {"ExpRand", "i", 2, 1, kMake, kExponential, kAcrossZero},
          {"LinRand", "i", 3, 1, kMake, kSloping},
          {"NRand", "i", 3, 1, kMake, kBell, "An `n` of 0 counts as 1, and does not give NaN."},
          {"TRand", "ak", 3, 1, kMake, kUniform},
          {"TIRand", "ak", 3, 1, kMake, kWhole},
          {"TExpRand", "ak", 3, 1, kMake, kExponential, kAcrossZero},
          {"CoinGate", "ak", 2, 1, makeUgen<CoinGate>},
          {"RandSeed", "aki", 2, 1, makeUgen<RandSeed>, 0,
           "It seeds only its own Synth. A seed gives the same numbers every time, but not those "
           "of scsynth."},
          {"RandID", "ki", 1, 1, makeUgen<RandId>, 0,
           "It does nothing, since each Synth has random numbers of its own."},
          {"Hasher", "ak", 1, 1, makeUgen<Hasher>},
          {"MantissaMask", "ak", 2, 1, makeUgen<MantissaMask>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
