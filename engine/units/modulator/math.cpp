#include <hwy/foreach_target.h>

#include <limits>
#include <numbers>

#include "engine/units/modulator/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the first operand"},
    {"b", 0, {}, "the second: a term, factor, divisor, exponent, step or lower bound"},
    {"c", 0, {}, "the third: a term, an upper bound, or the balance of a mix from 0 to 1"},
});
constexpr auto kOps = tableOf(
    {"add",       "sub",      "mul",    "div",      "mod",    "pow",   "neg",     "abs",
     "sign",      "recip",    "square", "cube",     "sqrt",   "min",   "max",     "absdif",
     "hypot",     "gt",       "lt",     "ge",       "le",     "eq",    "ne",      "inrange",
     "and",       "or",       "xor",    "not",      "bitand", "bitor", "bitxor",  "round",
     "floor",     "ceil",     "trunc",  "frac",     "clip",   "wrap",  "fold",    "thresh",
     "mix",       "xfade",    "scale",  "expscale", "sin",    "cos",   "tan",     "asin",
     "acos",      "atan",     "atan2",  "sinh",     "cosh",   "tanh",  "distort", "softclip",
     "exp",       "log",      "log2",   "log10",    "dbamp",  "ampdb", "midicps", "cpsmidi",
     "midiratio", "ratiomidi"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"op", kOps, 0, {}, "add is in + b + c, mul is in * b + c, and a comparison gives 1 or 0"},
});

class Math final : public KernelOf<Math> {
 public:
  explicit Math(const UnitSetup& setup) : op_(setup.choice(kSettings["op"])) {}

  void process(Run& run) noexcept override {
    if (op_ < kOps["gt"]) {
      calculate(run);
    } else if (op_ < kOps["round"]) {
      compare(run);
    } else if (op_ < kOps["sin"]) {
      confine(run);
    } else {
      evaluateFunction(run);
    }
  }

 private:
  /// Gives `function` as many operands as it takes. Unlike `map` it has one plain loop, since there
  /// are so many of them. An overflow stops at the largest float, where a runaway is still noticed.
  template <class Function>
  HWY_INLINE static void give(Run& run, Function function) {
    constexpr float kLargest = std::numeric_limits<float>::max();
    constexpr bool kTakesOne = requires(Vec x) { function(x); };
    constexpr bool kTakesTwo = requires(Vec x) { function(x, x); };
    const Signal in = run.in[kInputs["in"]];
    const Signal b = run.in[kInputs["b"]];
    const Signal c = run.in[kInputs["c"]];
    Output& out = run.out[0];
    out.steady = in.steady() && (kTakesOne || (b.steady() && (kTakesTwo || c.steady())));
    float* const rows = out.rows;
    for (int i = 0, frames = out.steady ? 1 : run.frames; i < frames; ++i) {
      Vec result;
      if constexpr (kTakesOne) {
        result = function(load(in, i));
      } else if constexpr (kTakesTwo) {
        result = function(load(in, i), load(b, i));
      } else {
        result = function(load(in, i), load(b, i), load(c, i));
      }
      store(hn::IfThenZeroElse(hn::IsNaN(result), clamp(result, -kLargest, kLargest)), rows, i);
    }
  }

  void calculate(Run& run) const {
    switch (op_) {
      case kOps["add"]: give(run, [](Vec x, Vec b, Vec c) { return x + b + c; }); break;
      case kOps["sub"]: give(run, [](Vec x, Vec b) { return x - b; }); break;
      case kOps["mul"]: give(run, [](Vec x, Vec b, Vec c) { return x * b + c; }); break;
      case kOps["div"]: give(run, [](Vec x, Vec b) { return quotient(x, b); }); break;
      case kOps["mod"]: give(run, [](Vec x, Vec b) { return modulo(x, b); }); break;
      case kOps["pow"]: give(run, [](Vec x, Vec b) { return bounded(signedPower(x, b)); }); break;
      case kOps["neg"]: give(run, [](Vec x) { return hn::Neg(x); }); break;
      case kOps["abs"]: give(run, [](Vec x) { return hn::Abs(x); }); break;
      case kOps["sign"]:
        give(run, [](Vec x) { return oneIf(x > zero()) - oneIf(x < zero()); });
        break;
      case kOps["recip"]: give(run, [](Vec x) { return quotient(splat(1), x); }); break;
      case kOps["square"]: give(run, [](Vec x) { return x * x; }); break;
      case kOps["cube"]: give(run, [](Vec x) { return x * x * x; }); break;
      case kOps["sqrt"]:
        give(run, [](Vec x) { return hn::CopySign(hn::Sqrt(hn::Abs(x)), x); });
        break;
      case kOps["min"]: give(run, [](Vec x, Vec b) { return hn::Min(x, b); }); break;
      case kOps["max"]: give(run, [](Vec x, Vec b) { return hn::Max(x, b); }); break;
      case kOps["absdif"]: give(run, [](Vec x, Vec b) { return hn::Abs(x - b); }); break;
      default: give(run, [](Vec x, Vec b) { return hn::Sqrt(x * x + b * b); });
    }
  }

  void compare(Run& run) const {
    switch (op_) {
      case kOps["gt"]: give(run, [](Vec x, Vec b) { return oneIf(x > b); }); break;
      case kOps["lt"]: give(run, [](Vec x, Vec b) { return oneIf(x < b); }); break;
      case kOps["ge"]: give(run, [](Vec x, Vec b) { return oneIf(x >= b); }); break;
      case kOps["le"]: give(run, [](Vec x, Vec b) { return oneIf(x <= b); }); break;
      case kOps["eq"]: give(run, [](Vec x, Vec b) { return oneIf(x == b); }); break;
      case kOps["ne"]: give(run, [](Vec x, Vec b) { return oneIf(hn::Not(x == b)); }); break;
      case kOps["inrange"]:
        give(run, [](Vec x, Vec b, Vec c) {
          return oneIf(hn::And(x >= hn::Min(b, c), x <= hn::Max(b, c)));
        });
        break;
      case kOps["and"]:
        give(run, [](Vec x, Vec b) { return oneIf(hn::Min(x, b) > zero()); });
        break;
      case kOps["or"]: give(run, [](Vec x, Vec b) { return oneIf(hn::Max(x, b) > zero()); }); break;
      case kOps["xor"]:
        give(run, [](Vec x, Vec b) { return oneIf(hn::Xor(x > zero(), b > zero())); });
        break;
      case kOps["not"]: give(run, [](Vec x) { return oneIf(x <= zero()); }); break;
      case kOps["bitand"]:
        give(run, [](Vec x, Vec b) { return numberOf(bitsOf(x) & bitsOf(b)); });
        break;
      case kOps["bitor"]:
        give(run, [](Vec x, Vec b) { return numberOf(bitsOf(x) | bitsOf(b)); });
        break;
      default: give(run, [](Vec x, Vec b) { return numberOf(bitsOf(x) ^ bitsOf(b)); });
    }
  }

  void confine(Run& run) const {
    switch (op_) {
      case kOps["round"]:
        give(run, [](Vec x, Vec b) { return hn::Floor(x / stepOf(b) + splat(0.5F)) * stepOf(b); });
        break;
      case kOps["floor"]:
        give(run, [](Vec x, Vec b) { return hn::Floor(x / stepOf(b)) * stepOf(b); });
        break;
      case kOps["ceil"]:
        give(run, [](Vec x, Vec b) { return hn::Ceil(x / stepOf(b)) * stepOf(b); });
        break;
      case kOps["trunc"]:
        give(run, [](Vec x, Vec b) { return hn::Trunc(x / stepOf(b)) * stepOf(b); });
        break;
      case kOps["frac"]: give(run, [](Vec x) { return x - hn::Floor(x); }); break;
      case kOps["clip"]:
        give(run,
             [](Vec x, Vec b, Vec c) { return hn::Min(hn::Max(x, hn::Min(b, c)), hn::Max(b, c)); });
        break;
      case kOps["wrap"]:
        give(run, [](Vec x, Vec b, Vec c) { return wrapBetween(x, hn::Min(b, c), hn::Max(b, c)); });
        break;
      case kOps["fold"]:
        give(run, [](Vec x, Vec b, Vec c) { return foldBetween(x, hn::Min(b, c), hn::Max(b, c)); });
        break;
      case kOps["thresh"]:
        give(run, [](Vec x, Vec b) { return hn::IfThenElseZero(x >= b, x); });
        break;
      case kOps["mix"]:
        give(run, [](Vec x, Vec b, Vec c) { return blend(x, b, clamp(c, 0, 1)); });
        break;
      case kOps["xfade"]:
        give(run, [](Vec x, Vec b, Vec c) { return blendAtEqualPower(x, b, c); });
        break;
      case kOps["scale"]: give(run, [](Vec x, Vec b, Vec c) { return blend(b, c, x); }); break;
      default:
        give(run, [](Vec x, Vec b, Vec c) {
          return bounded(b * exponential(x * (logarithm(c) - logarithm(b))));
        });
    }
  }

  void evaluateFunction(Run& run) const {
    constexpr float kLog2E = std::numbers::log2e;
    constexpr float kLog10E = std::numbers::log10e;
    switch (op_) {
      case kOps["sin"]: give(run, [](Vec x) { return sineOfRadians(x); }); break;
      case kOps["cos"]: give(run, [](Vec x) { return cosineOfRadians(x); }); break;
      case kOps["tan"]:
        give(run, [](Vec x) { return quotient(sineOfRadians(x), cosineOfRadians(x)); });
        break;
      case kOps["asin"]: give(run, [](Vec x) { return hn::Asin(kFloats, clamp(x, -1, 1)); }); break;
      case kOps["acos"]: give(run, [](Vec x) { return hn::Acos(kFloats, clamp(x, -1, 1)); }); break;
      case kOps["atan"]: give(run, [](Vec x) { return hn::Atan(kFloats, x); }); break;
      case kOps["atan2"]: give(run, [](Vec x, Vec b) { return angleOf(x, b); }); break;
      case kOps["sinh"]:
        give(run, [](Vec x) { return bounded(hn::Sinh(kFloats, clamp(x, -30, 30))); });
        break;
      case kOps["cosh"]:
        give(run, [](Vec x) {
          return bounded(splat(0.5F) * (exponential(x) + exponential(hn::Neg(x))));
        });
        break;
      case kOps["tanh"]: give(run, [](Vec x) { return hyperbolicTangent(x); }); break;
      case kOps["distort"]: give(run, [](Vec x) { return x / (splat(1) + hn::Abs(x)); }); break;
      case kOps["softclip"]: give(run, [](Vec x) { return softClip(x); }); break;
      case kOps["exp"]: give(run, [](Vec x) { return bounded(exponential(x)); }); break;
      case kOps["log"]: give(run, [](Vec x) { return logarithm(x); }); break;
      case kOps["log2"]: give(run, [](Vec x) { return logarithm(x) * splat(kLog2E); }); break;
      case kOps["log10"]: give(run, [](Vec x) { return logarithm(x) * splat(kLog10E); }); break;
      case kOps["dbamp"]:
        give(run, [](Vec x) { return bounded(exponential(x * splat(kNepersPerDecibel))); });
        break;
      case kOps["ampdb"]:
        give(run, [](Vec x) { return logarithm(x) * splat(1 / kNepersPerDecibel); });
        break;
      case kOps["midicps"]:
        give(run, [](Vec x) { return bounded(splat(440) * ratioOf(x - splat(69))); });
        break;
      case kOps["cpsmidi"]:
        give(run, [](Vec x) {
          return logarithm(x / splat(440)) * splat(kSemitonesPerNeper) + splat(69);
        });
        break;
      case kOps["midiratio"]: give(run, [](Vec x) { return bounded(ratioOf(x)); }); break;
      default: give(run, [](Vec x) { return logarithm(x) * splat(kSemitonesPerNeper); });
    }
  }

  int op_;
};

}  // namespace

UnitType describeMath() {
  return {.name = "math",
          .place = 155,
          .help =
              "Arithmetic, comparisons, rounding, ranges, functions and conversions, sample by "
              "sample and with no band-limiting. The result is always a finite number: a division "
              "by 0 gives 0.",
          .inputs = kInputs,
          .outputs = {{"out", "the result"}},
          .settings = kSettings,
          .make = Math::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
