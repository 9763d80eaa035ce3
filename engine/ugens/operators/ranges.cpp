// The UGens that confine, map or choose a signal.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "engine/ugens/ugen-inl.h"
#include "engine/units/modulator/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// A signal and two bounds.
class Bounds final : public Ugen {
 public:
  enum Variant : std::uint8_t { kClip, kWrap, kFold, kInRange, kModDif };

  explicit Bounds(const UgenSetup& setup)
      : Ugen({.rampedInputs = setup.variant == kInRange ? 0 : 0b110U}), variant_(setup.variant) {}

  void process(UgenRun& run) const noexcept override {
    const auto function = [variant = variant_](Vec x, Vec low, Vec high) {
      switch (variant) {
        case kClip: return hn::Max(hn::Min(x, high), low);
        case kWrap:
          return hn::IfThenElse(hn::And(x >= low, x < high), x, wrapBetween(x, low, high));
        case kFold: return foldBetween(x, low, high);
        case kInRange: return oneIf(hn::And(x >= low, x <= high));
        default: return distanceOnRing(x, low, high);
      }
    };
    mapTo(run, 0, function, run.in(0), run.in(1), run.in(2));
  }

 private:
  HWY_INLINE static Vec distanceOnRing(Vec a, Vec b, Vec length) {
    const Vec oneWay = modulo(hn::Abs(a - b), length);
    return hn::Min(oneWay, length - oneWay);
  }

  int variant_;
};

class InRect final : public Ugen {
 public:
  explicit InRect(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    const auto isInside = [&run](Vec x, Vec y) {
      return oneIf(hn::And(hn::And(x >= first(run, 2), x <= first(run, 4)),
                           hn::And(y >= first(run, 3), y <= first(run, 5))));
    };
    mapTo(run, 0, isInside, run.in(0), run.in(1));
  }
};

class LinExp final : public Ugen {
 public:
  explicit LinExp(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    const bool hasSteadyRatio = allSteady(run.in(3), run.in(4));
    const Vec steadyNepers = nepersBetween(first(run, 3), first(run, 4));
    const auto function = [=](Vec x, Vec low, Vec high, Vec from, Vec to) {
      const Vec nepers = hasSteadyRatio ? steadyNepers : nepersBetween(from, to);
      return from * exponential(nepers * (x - low) / (high - low));
    };
    mapTo(run, 0, function, run.in(0), run.in(1), run.in(2), run.in(3), run.in(4));
  }

 private:
  HWY_NOINLINE static Vec nepersBetween(Vec from, Vec to) { return logarithm(to / from); }
};

class AmpComp final : public Ugen {
 public:
  explicit AmpComp(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    mapTo(
        run, 0, [](Vec hertz, Vec root, Vec power) { return signedPower(root / hertz, power); },
        run.in(0), run.in(1), run.in(2));
  }
};

/// Turns the A-weighting curve upside down, from `rootAmp` at the root to `minAmp` at its peak.
class AmpCompA final : public Ugen {
 public:
  explicit AmpCompA(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    constexpr float kPeakHertz = 2'511.8F;
    const Vec peak = weightAt(splat(kPeakHertz));
    const Vec least = first(run, 2);
    const Vec scale = (first(run, 3) - least) / (peak - weightAt(first(run, 1)));
    mapTo(run, 0, [=](Vec hertz) { return (peak - weightAt(hertz)) * scale + least; }, run.in(0));
  }

 private:
  /// The poles are those of IEC 61672.
  HWY_NOINLINE static Vec weightAt(Vec hertz) {
    const Vec square = hertz * hertz;
    const auto above = [square](float pole) { return square / (square + splat(pole * pole)); };
    return above(20.599F) * hn::Sqrt(above(107.653F) * above(737.862F)) *
           (splat(1) - above(12'194.2F));
  }
};

/// Sanitize and CheckBadValues.
class BadValues final : public Ugen {
 public:
  enum Variant : std::uint8_t { kReplace, kName };

  explicit BadValues(const UgenSetup& setup) : Ugen({}), replaces_(setup.variant == kReplace) {}

  void process(UgenRun& run) const noexcept override {
    const auto function = [replaces = replaces_](Vec x, Vec other) {
      const Mask isFine = hn::Abs(x) <= splat(std::numeric_limits<float>::max());
      const Vec name = hn::IfThenZeroElse(isFine, splat(2) - oneIf(hn::IsNaN(x)));
      return replaces ? hn::IfThenElse(isFine, x, other) : name;
    };
    mapTo(run, 0, function, run.in(0), run.in(1));
  }

 private:
  bool replaces_;
};

class Select final : public Ugen {
 public:
  explicit Select(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    if (!run.in(0).steady() && run.frames > 1) {
      chooseEachFrame(run);
      return;
    }
    // A pass for each choice that some Synth has made. Nearly always there is one.
    const Vec choices = choicesIn(first(run, 0), run);
    for (LaneSet left = run.pass.active; left != 0;) {
      const float choice = hn::GetLane(shuffle(choices, splatInt(std::countr_zero(left))));
      const Signal chosen = run.in(1 + static_cast<int>(choice));
      const Mask lanes = choices == splat(choice);
      if (left == run.pass.active && (left & ~lanesOf(lanes)) == 0) {
        mapTo(run, 0, Unchanged{}, chosen);
        return;
      }
      float* const rows = run.moving();
      for (int i = 0; i < run.frames; ++i) {
        store(hn::IfThenElse(lanes, load(chosen, i), load(rows, i)), rows, i);
      }
      left &= ~lanesOf(lanes);
    }
  }

 private:
  HWY_INLINE static Vec choicesIn(Vec which, const UgenRun& run) {
    const Vec last = splat(static_cast<float>(run.step.inputCount - 2));
    return hn::IfThenElseZero(which > zero(), hn::Floor(hn::Min(which, last)));
  }

  static void chooseEachFrame(const UgenRun& run) {
    float* row = run.moving();
    for (int i = 0; i < run.frames; ++i, row += kLanes) {
      store(choicesIn(load(run.in(0), i), run), row);
      for (const int lane : run.active()) {
        row[lane] = run.value(1 + static_cast<int>(row[lane]), lane, i);
      }
    }
  }
};

}  // namespace

UgenTypes describeRangeUgens() {
  return {
      {"Clip", "aki", 3, 1, makeUgen<Bounds>, Bounds::kClip},
      {"Wrap", "aki", 3, 1, makeUgen<Bounds>, Bounds::kWrap},
      {"Fold", "aki", 3, 1, makeUgen<Bounds>, Bounds::kFold},
      {"InRange", "aki", 3, 1, makeUgen<Bounds>, Bounds::kInRange},
      {"ModDif", "aki", 3, 1, makeUgen<Bounds>, Bounds::kModDif},
      {"InRect", "ak", 6, 1, makeUgen<InRect>},
      {"LinExp", "aki", 5, 1, makeUgen<LinExp>},
      {"AmpComp", "aki", 3, 1, makeUgen<AmpComp>},
      {"AmpCompA", "aki", 4, 1, makeUgen<AmpCompA>},
      {"Sanitize", "ak", 2, 1, makeUgen<BadValues>, BadValues::kReplace},
      {"CheckBadValues", "ak", 3, 1, makeUgen<BadValues>, BadValues::kName, "It posts nothing."},
      {"Select", "aki", 2, 1, makeUgen<Select>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
