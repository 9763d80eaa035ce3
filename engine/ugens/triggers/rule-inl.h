// Plays a UGen that is no more than a rule for one frame, as vectors.
#if defined(POLEBANK_UGENS_TRIGGERS_RULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_TRIGGERS_RULE_INL_H
#undef POLEBANK_UGENS_TRIGGERS_RULE_INL_H
#else
#define POLEBANK_UGENS_TRIGGERS_RULE_INL_H
#endif

#include <array>
#include <cstring>
#include <tuple>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// What a rule sees of one frame.
struct RuleFrame {
  [[nodiscard]] HWY_INLINE Vec in(int input) const { return load(run.in(input), frame); }

  /// For an input that is read once a slice.
  [[nodiscard]] HWY_INLINE Vec setting(int input) const { return first(run, input); }

  const UgenRun& run;
  int frame;
  float rate;
};

/// A trigger is a rise from zero or below to above zero.
struct TriggerEdge {
  HWY_INLINE Mask rises(Vec now) {
    const Mask hasRisen = hn::And(last <= zero(), now > zero());
    last = now;
    return hasRisen;
  }

  Vec last;
};

/// A `Rule` is a struct of vectors, which are its state, with `Vec step(RuleFrame)`. Its first
/// value is that of `Vec begin(RuleFrame)` if it has that, and otherwise of a first step.
template <class Rule>
class RuleUgen final : public Ugen {
 public:
  explicit RuleUgen(const UgenSetup& setup)
      : Ugen({.stateRows = kRows}), rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    if constexpr (requires { &Rule::begin; }) {
      Rule rule = ruleOf(run);
      store(rule.begin({run, 0, rate_}), run.steady());
      keep(rule, run);
    } else {
      process(run);
    }
  }

  void process(UgenRun& run) const noexcept override {
    Rule rule = ruleOf(run);
    float* const rows = run.steady();
    store(rule.step({run, 0, rate_}), rows);
    if (run.frames > 1 && !isAtRest(rule, run)) {
      std::ignore = run.moving();
      for (int i = 1; i < kSliceFrames; ++i) store(rule.step({run, i, rate_}), rows, i);
    }
    keep(rule, run);
  }

 private:
  static constexpr int kRows = sizeof(Rule) / sizeof(Vec);

  HWY_INLINE static Rule ruleOf(const UgenRun& run) {
    Rule rule;
    std::memcpy(static_cast<void*>(&rule), run.state, sizeof(Rule));
    return rule;
  }

  HWY_INLINE static void keep(const Rule& rule, const UgenRun& run) {
    std::memcpy(run.state, &rule, sizeof(Rule));
  }

  /// If steady inputs have changed nothing in one frame, they will change nothing in the rest.
  HWY_INLINE static bool isAtRest(Rule rule, const UgenRun& run) {
    for (int input = 0; input < run.step.inputCount; ++input) {
      if (!run.in(input).steady()) return false;
    }
    alignas(kVectorAlignment) std::array<float, kRows * kLanes> now;
    std::memcpy(now.data(), &rule, sizeof(Rule));
    Mask isSame = firstLanes(kLanes);
    for (int row = 0; row < kRows; ++row) {
      const auto isRowSame = loadWords(now.data(), row) == loadWords(run.state, row);
      isSame = hn::And(isSame, hn::RebindMask(kFloats, isRowSame));
    }
    return !anyActive(run, hn::Not(isSame));
  }

  float rate_;
};

template <class Rule>
inline constexpr auto kMakeRule = makeUgen<RuleUgen<Rule>>;

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
