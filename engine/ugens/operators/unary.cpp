#include <hwy/foreach_target.h>

#include <numbers>

#include "engine/refusal.h"
#include "engine/ugens/operators/operator-inl.h"
#include "engine/ugens/operators/operator_names.h"
#include "engine/units/modulator/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto& kOps = kUnaryOperators;

// Many operators share these, and each is long.

HWY_NOINLINE Vec raiseE(Vec x) {
  return exponential(x);
}

HWY_NOINLINE Vec naturalLog(Vec x) {
  return logarithm(x);
}

HWY_NOINLINE Vec sineOf(Vec radians) {
  return sineOfRadians(radians);
}

HWY_NOINLINE Vec cosineOf(Vec radians) {
  return cosineOfRadians(radians);
}

HWY_NOINLINE Vec angleFor(Vec y, Vec x) {
  return angleOf(y, x);
}

HWY_INLINE Vec otherSide(Vec x) {
  return hn::Sqrt(hn::Max((splat(1) - x) * (splat(1) + x), zero()));
}

HWY_INLINE Vec windowed(Vec x, Vec value) {
  return hn::IfThenElseZero(hn::And(x >= zero(), x <= splat(1)), value);
}

class UnaryOperator final : public Operator {
 public:
  explicit UnaryOperator(const UgenSetup& setup)
      : Operator(setup, 1, isRandom(setup.special)), op_(setup.special) {
    if (op_ < 0 || op_ >= std::ssize(kOps)) throw Refusal("there is no operator {}", op_);
  }

 private:
  static bool isRandom(int op) {
    return op == kOps["coin"] || (op >= kOps["rand"] && op <= kOps["sum3rand"]);
  }

  void apply(const UgenRun& run, Signal in, Signal /*same*/, int frames,
             float* out) const noexcept override {
    const int op = op_;
    for (int i = 0; i < frames; ++i) store(evaluate(op, load(in, i), run), out, i);
  }

  [[nodiscard]] HWY_INLINE Vec evaluate(int op, Vec x, const UgenRun& run) const {
    constexpr float kA4 = 440;
    constexpr float kA4Key = 69;
    constexpr float kA4Octave = 4.75F;
    constexpr float kOctavesPerNeper = std::numbers::log2e;
    const Vec one = splat(1);
    const Vec half = splat(0.5F);
    switch (op) {
      case kOps["neg"]: return hn::Neg(x);
      case kOps["not"]: return oneIf(hn::Not(x > zero()));
      case kOps["bitNot"]: return numberOf(hn::Not(bitsOf(x)));
      case kOps["abs"]: return hn::Abs(x);
      case kOps["ceil"]: return hn::Ceil(x);
      case kOps["floor"]: return hn::Floor(x);
      case kOps["frac"]: return x - hn::Floor(x);
      case kOps["sign"]: return oneIf(x > zero()) - oneIf(x < zero());
      case kOps["squared"]: return x * x;
      case kOps["cubed"]: return x * x * x;
      case kOps["sqrt"]: return hn::CopySign(hn::Sqrt(hn::Abs(x)), x);
      case kOps["exp"]: return raiseE(x);
      case kOps["reciprocal"]: return one / x;
      case kOps["midicps"]: return splat(kA4) * ratioOf(x - splat(kA4Key));
      case kOps["cpsmidi"]:
        return naturalLog(x / splat(kA4)) * splat(kSemitonesPerNeper) + splat(kA4Key);
      case kOps["midiratio"]: return ratioOf(x);
      case kOps["ratiomidi"]: return naturalLog(x) * splat(kSemitonesPerNeper);
      case kOps["dbamp"]: return raiseE(x * splat(kNepersPerDecibel));
      case kOps["ampdb"]: return naturalLog(x) * splat(1 / kNepersPerDecibel);
      case kOps["octcps"]: return splat(kA4) * ratioOf((x - splat(kA4Octave)) * splat(12));
      case kOps["cpsoct"]:
        return naturalLog(x / splat(kA4)) * splat(kOctavesPerNeper) + splat(kA4Octave);
      case kOps["log"]: return naturalLog(x);
      case kOps["log2"]: return naturalLog(x) * splat(kOctavesPerNeper);
      case kOps["log10"]: return naturalLog(x) * splat(std::numbers::log10e_v<float>);
      case kOps["sin"]: return sineOf(x);
      case kOps["cos"]: return cosineOf(x);
      case kOps["tan"]: return sineOf(x) / cosineOf(x);
      case kOps["asin"]: return angleFor(x, otherSide(x));
      case kOps["acos"]: return angleFor(otherSide(x), x);
      case kOps["atan"]: return angleFor(x, one);
      case kOps["sinh"]: return (raiseE(x) - raiseE(hn::Neg(x))) * half;
      case kOps["cosh"]: return (raiseE(x) + raiseE(hn::Neg(x))) * half;
      case kOps["tanh"]: return hyperbolicTangent(x);
      case kOps["rand"]: return x * draw(run);
      case kOps["rand2"]: return x * (draw(run) * splat(2) - one);
      case kOps["linrand"]: return x * hn::Abs(sumOfDraws(run, 2) - one);
      case kOps["bilinrand"]: return x * (sumOfDraws(run, 2) - one);
      case kOps["sum3rand"]: return x * (sumOfDraws(run, 3) * splat(2.0F / 3) - one);
      case kOps["coin"]: return oneIf(draw(run) < x);
      case kOps["distort"]: return x / (one + hn::Abs(x));
      case kOps["softclip"]: return softClip(x);
      case kOps["silence"]: return zero();
      case kOps["rectWindow"]: return windowed(x, one);
      case kOps["hanWindow"]: return windowed(x, half - half * cosineOf(x * splat(2 * kPi)));
      case kOps["welWindow"]: return windowed(x, sineOf(x * splat(kPi)));
      case kOps["triWindow"]: return windowed(x, one - hn::Abs(x + x - one));
      case kOps["ramp"]: return clamp(x, 0, 1);
      case kOps["scurve"]: return smoothStep(x);
      default: return x;
    }
  }

  [[nodiscard]] HWY_NOINLINE Vec sumOfDraws(const UgenRun& run, int count) const {
    Vec sum = zero();
    for (int i = 0; i < count; ++i) sum = sum + draw(run);
    return sum;
  }

  int op_;
};

}  // namespace

UgenTypes describeUnaryUgens() {
  return {{"UnaryOpUGen", "akid", 1, 1, makeUgen<UnaryOperator>, 0,
           "Logarithms take the size of what is negative, and of 0 give a large finite number."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
