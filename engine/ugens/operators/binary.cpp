#include <hwy/foreach_target.h>

#include <array>
#include <numbers>
#include <numeric>

#include "engine/refusal.h"
#include "engine/ugens/operators/operator-inl.h"
#include "engine/ugens/operators/operator_names.h"
#include "engine/units/modulator/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto& kOps = kBinaryOperators;

HWY_NOINLINE Vec powerOf(Vec base, Vec exponent) {
  return signedPower(base, exponent);
}

/// To a multiple of `step`. `nudge` is added first, in steps.
HWY_INLINE Vec roundDown(Vec x, Vec step, float nudge) {
  return hn::IfThenElse(step == zero(), x, hn::Floor(x / step + splat(nudge)) * step);
}

/// Of whole numbers. It is negative if both are.
int commonDivisor(int a, int b) {
  return a <= 0 && b <= 0 ? -std::gcd(a, b) : std::gcd(a, b);
}

float onWholeNumbers(int op, int a, int b) {
  const auto shift = static_cast<unsigned>(b) % 32;
  switch (op) {
    case kOps["gcd"]: return static_cast<float>(commonDivisor(a, b));
    case kOps["lcm"]:
      return a == 0 || b == 0 ? 0 : static_cast<float>(1.0 * a * b / commonDivisor(a, b));
    case kOps["leftShift"]: return static_cast<float>(a << shift);
    case kOps["rightShift"]: return static_cast<float>(a >> shift);
    default: return static_cast<float>(static_cast<unsigned>(a) >> shift);
  }
}

/// For the few that vectors cannot do.
HWY_NOINLINE Vec laneByLane(int op, Vec a, Vec b) {
  alignas(kVectorAlignment) std::array<float, 2 * kLanes> rows;
  store(hn::IfThenZeroElse(hn::IsNaN(a), bounded(a)), rows.data(), 0);
  store(hn::IfThenZeroElse(hn::IsNaN(b), bounded(b)), rows.data(), 1);
  for (int i = 0; i < kLanes; ++i) {
    rows[i] = onWholeNumbers(op, static_cast<int>(rows[i]), static_cast<int>(rows[kLanes + i]));
  }
  return load(rows.data());
}

class BinaryOperator final : public Operator {
 public:
  explicit BinaryOperator(const UgenSetup& setup)
      : Operator(setup, 2, setup.special >= kOps["rrand"]), op_(setup.special) {
    if (op_ < 0 || op_ >= std::ssize(kOps)) throw Refusal("there is no operator {}", op_);
  }

 private:
  /// Three operators are most of any SynthDef, and have loops of their own.
  void apply(const UgenRun& run, Signal a, Signal b, int frames,
             float* out) const noexcept override {
    const int op = op_;
    if (op == kOps["*"]) {
      map(out, frames, [](Vec x, Vec y) { return x * y; }, a, b);
    } else if (op == kOps["+"]) {
      map(out, frames, [](Vec x, Vec y) { return x + y; }, a, b);
    } else if (op == kOps["-"]) {
      map(out, frames, [](Vec x, Vec y) { return x - y; }, a, b);
    } else {
      applyOther(run, a, b, frames, out);
    }
  }

  HWY_NOINLINE void applyOther(const UgenRun& run, Signal a, Signal b, int frames,
                               float* out) const {
    const int op = op_;
    for (int i = 0; i < frames; ++i) store(evaluate(op, load(a, i), load(b, i), run), out, i);
  }

  [[nodiscard]] HWY_INLINE Vec evaluate(int op, Vec a, Vec b, const UgenRun& run) const {
    constexpr float kCornerCut = std::numbers::sqrt2_v<float> - 1;
    switch (op) {
      case kOps["div"]: return hn::Floor(a / b);
      case kOps["/"]: return a / b;
      case kOps["mod"]: return modulo(a, b);
      case kOps["=="]: return oneIf(a == b);
      case kOps["!="]: return oneIf(hn::Not(a == b));
      case kOps["<"]: return oneIf(a < b);
      case kOps[">"]: return oneIf(a > b);
      case kOps["<="]: return oneIf(a <= b);
      case kOps[">="]: return oneIf(a >= b);
      case kOps["min"]: return hn::Min(a, b);
      case kOps["max"]: return hn::Max(a, b);
      case kOps["bitAnd"]: return numberOf(bitsOf(a) & bitsOf(b));
      case kOps["bitOr"]: return numberOf(bitsOf(a) | bitsOf(b));
      case kOps["bitXor"]: return numberOf(bitsOf(a) ^ bitsOf(b));
      case kOps["lcm"]:
      case kOps["gcd"]:
      case kOps["leftShift"]:
      case kOps["rightShift"]:
      case kOps["unsignedRightShift"]: return laneByLane(op, a, b);
      case kOps["round"]: return roundDown(a, b, 0.5F);
      case kOps["roundUp"]: return hn::Neg(roundDown(hn::Neg(a), b, 0));
      case kOps["trunc"]: return roundDown(a, b, 0);
      case kOps["atan2"]: return angleOf(a, b);
      case kOps["hypot"]: return hn::Sqrt(a * a + b * b);
      case kOps["hypotApx"]:
        return hn::Abs(a) + hn::Abs(b) - splat(kCornerCut) * hn::Min(hn::Abs(a), hn::Abs(b));
      case kOps["pow"]: return powerOf(a, b);
      case kOps["ring1"]: return a * b + a;
      case kOps["ring2"]: return a * b + a + b;
      case kOps["ring3"]: return a * a * b;
      case kOps["ring4"]: return a * a * b - a * b * b;
      case kOps["difsqr"]: return a * a - b * b;
      case kOps["sumsqr"]: return a * a + b * b;
      case kOps["sqrsum"]: return (a + b) * (a + b);
      case kOps["sqrdif"]: return (a - b) * (a - b);
      case kOps["absdif"]: return hn::Abs(a - b);
      case kOps["thresh"]: return hn::IfThenZeroElse(a < b, a);
      case kOps["amclip"]: return hn::IfThenElseZero(b > zero(), a * b);
      case kOps["scaleneg"]: return hn::IfThenElse(a < zero(), a * b, a);
      case kOps["clip2"]: return hn::Max(hn::Min(a, b), hn::Neg(b));
      case kOps["excess"]: return a - hn::Max(hn::Min(a, b), hn::Neg(b));
      case kOps["fold2"]: return foldBetween(a, hn::Neg(b), b);
      case kOps["wrap2"]: return wrapBetween(a, hn::Neg(b), b);
      case kOps["firstArg"]: return a;
      case kOps["rrand"]: return blend(a, b, draw(run));
      case kOps["exprand"]: return a * powerOf(b / a, draw(run));
      default: return a + b;
    }
  }

  int op_;
};

class MulAdd final : public Ugen {
 public:
  explicit MulAdd(const UgenSetup& /*setup*/) : Ugen({.rampedInputs = 0b111}) {}

  void process(UgenRun& run) const noexcept override {
    mapTo(
        run, 0, [](Vec in, Vec mul, Vec add) { return in * mul + add; }, run.in(0), run.in(1),
        run.in(2));
  }

  float pull(UgenRun& run, int lane, int frame) const noexcept override {
    const float in = run.pull(0, lane, frame);
    const float product = in * run.pull(1, lane, frame);
    return product + run.pull(2, lane, frame);
  }

  void reset(UgenRun& run, int lane) const noexcept override {
    for (int i = 0; i < 3; ++i) run.reset(i, lane);
  }
};

/// Sum3 and Sum4, whose variants are those numbers.
class Sum final : public Ugen {
 public:
  explicit Sum(const UgenSetup& setup) : Ugen({.rampedInputs = 0b1111}), terms_(setup.variant) {}

  void process(UgenRun& run) const noexcept override {
    if (terms_ == 3) {
      mapTo(run, 0, [](Vec a, Vec b, Vec c) { return a + b + c; }, run.in(0), run.in(1), run.in(2));
    } else {
      mapTo(
          run, 0, [](Vec a, Vec b, Vec c, Vec d) { return (a + b) + (c + d); }, run.in(0),
          run.in(1), run.in(2), run.in(3));
    }
  }

 private:
  int terms_;
};

}  // namespace

UgenTypes describeBinaryUgens() {
  return {{"BinaryOpUGen", "akid", 2, 1, makeUgen<BinaryOperator>},
          {"MulAdd", "akid", 3, 1, makeUgen<MulAdd>},
          {"Sum3", "aki", 3, 1, makeUgen<Sum>, 3},
          {"Sum4", "aki", 4, 1, makeUgen<Sum>, 4}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
