// The two kinds of ladder: stages with a delay in their loop, and stages without.
//
// A loop's `step` takes one frame. `shape` is applied where the feedback meets the input.
#if defined(POLEBANK_UNITS_FILTER_LADDER_LOOPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_LADDER_LOOPS_INL_H
#undef POLEBANK_UNITS_FILTER_LADDER_LOOPS_INL_H
#else
#define POLEBANK_UNITS_FILTER_LADDER_LOOPS_INL_H
#endif

#include "engine/dsp/ladder_design.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Stilson's ladders (engine/dsp/ladder_design.h). X1 alone needs no separation curve.
template <int kCount, bool kZerosMove, bool kIsSeparated>
class DelayedLoop {
 public:
  static constexpr int kStages = kCount;
  static constexpr int kRows = kStages + 1;
  using State = Vecs<kRows>;  ///< the input, then each stage's output, a frame ago

  struct Tuned {
    Vec g;
    Vec zero;
    Vec level;
    Vec separation;
  };

  explicit DelayedLoop(const ladder::Design& design)
      : design_(design), lastZero_(design.stages.zeros == kStages ? design.stages.zeroAtDc : 0) {
    std::copy_n(design.tuning.begin(), tuning_.size(), tuning_.begin());
  }

  [[nodiscard]] HWY_INLINE Tuned tune(Vec frequency) const {
    const Vec g = frequency * evaluate(tuning_, frequency);
    const Vec zeroAtDc = splat(design_.stages.zeroAtDc);
    const Vec separation = kIsSeparated ? evaluate(design_.separation, frequency) : splat(1);
    if constexpr (kZerosMove) {
      return {g, hn::MulAdd(g, splat(design_.stages.zeroSlope), zeroAtDc),
              evaluate(design_.level, g), separation};
    } else {
      return {g, zeroAtDc, splat(design_.level[0]), separation};
    }
  }

  template <class Shape>
  HWY_INLINE Vec step(State& last, const Tuned& c, Vec in, Vec feedback, Shape shape) const {
    if constexpr (kIsSeparated) feedback = feedback * c.separation;
    Vec x = shape(hn::NegMulAdd(feedback, last[kStages], in));
#pragma GCC unroll 4
    for (int s = 0; s < kStages; ++s) {
      // What depends on the past alone comes first, which leaves one operation a stage in the
      // chain that the next frame has to wait for.
      const Vec z0 = s + 1 < kStages ? c.zero : lastZero(c);
      const Vec past = hn::MulAdd(c.g, hn::MulSub(z0, last[s], last[s + 1]), last[s + 1]);
      last[s] = x;
      x = hn::MulAdd(c.g, x, past);
    }
    last[kStages] = x;
    return x * c.level;
  }

  /// The first stage's input after 0, 1, 2... like stages that pass DC at gain 1, from the states
  /// on either side of a step.
  [[nodiscard]] HWY_INLINE Vecs<kStages + 1> taps(const State& before, State after,
                                                  const Tuned& c) const {
    after[kStages] = hn::MulAdd(c.zero - lastZero(c), before[kStages], after[kStages]);
    const Vec unity = splat(1) / (splat(1) + c.zero);
    Vec level = unity;
#pragma GCC unroll 4
    for (int s = 1; s <= kStages; ++s) {
      after[s] = after[s] * level;
      level = level * unity;
    }
    return after;
  }

  /// Brings the difference across a stage to gain 1 at half the rate, where some of the signal
  /// gets through a stage whose zero is not at -1.
  HWY_INLINE static Vec differenceGain(const Tuned& c) {
    const Vec atDc = splat(1) + c.zero;
    return hn::NegMulAdd(splat(0.5F), c.g, splat(1)) * atDc / (atDc - c.g);
  }

 private:
  [[nodiscard]] HWY_INLINE Vec lastZero(const Tuned& c) const {
    return kZerosMove ? c.zero : splat(lastZero_);
  }

  ladder::Design design_;
  std::array<float, kIsSeparated ? ladder::Design::kTerms : ladder::Design::kFewTerms> tuning_{};
  float lastZero_;
};

/// The bilinear transform of the whole analog ladder, which the thesis sets aside for its
/// delay-free loop. Solving that loop takes a division.
class ZeroDelayLoop {
 public:
  static constexpr int kStages = 4;
  static constexpr int kRows = kStages + 1;
  using State = Vecs<kRows>;  ///< the first stage's last input, then the integrators

  struct Tuned {
    Vec g;
  };

  explicit ZeroDelayLoop(const ladder::Design& /*design*/) {}

  HWY_INLINE static Tuned tune(Vec frequency) {
    const HalfAngle angle(frequency);
    return {angle.sin / (angle.sin + angle.cos)};
  }

  template <class Shape>
  HWY_INLINE static Vec step(State& state, const Tuned& c, Vec in, Vec feedback, Shape shape) {
    // The output will be g^4 of the first stage's input, and (1 - g) of this.
    Vec held = state[1];
#pragma GCC unroll 4
    for (int s = 2; s <= kStages; ++s) held = hn::MulAdd(held, c.g, state[s]);
    const Vec twoStages = c.g * c.g;
    const Vec share = splat(1) / hn::MulAdd(feedback, twoStages * twoStages, splat(1));
    Vec x = shape(hn::NegMulAdd(feedback * (splat(1) - c.g), held, in) * share);
    state[0] = x;
#pragma GCC unroll 4
    for (int s = 1; s <= kStages; ++s) x = onePole(x, c.g, state[s]);
    return x;
  }

  HWY_INLINE static Vecs<kStages + 1> taps(const State& before, State after, const Tuned& /*c*/) {
#pragma GCC unroll 4
    for (int s = 1; s <= kStages; ++s) after[s] = (before[s] + after[s]) * splat(0.5F);
    return after;
  }

  HWY_INLINE static Vec differenceGain(const Tuned& /*c*/) { return splat(1); }
};

inline constexpr auto kLadderOutputs = tableOf<OutputSpec>({
    {"out", "low-pass, 24 dB an octave; x1three has a pole less here, in bp and in hp"},
    {"lp2", "low-pass, 12 dB an octave"},
    {"bp", "band-pass, 12 dB an octave on either side"},
    {"bp2", "band-pass, 6 dB an octave on either side"},
    {"hp", "high-pass, 24 dB an octave"},
    {"hp2", "high-pass, 12 dB an octave"},
});
inline constexpr int kLadderPorts = kLadderOutputs.size();
inline constexpr int kLp4 = kLadderOutputs["out"];

/// Combines the taps (section 2.5.4). In every model the scaled difference across a stage is a
/// first-order high-pass H, and 1 - H is the low-pass with the same corner.
template <std::size_t kTaps>
HWY_INLINE Vecs<kLadderPorts> mixTaps(Vec lowPass, Vecs<kTaps> taps, Vec differenceGain) {
  constexpr int kStages = kTaps - 1;
  constexpr float kBandGain = ladder::bandGain(kStages);
  const Vec twoPoles = taps[2];
  Vecs<kTaps> high = taps;  // the first tap after each power of H
#pragma GCC unroll 4
  for (int order = 1; order <= kStages; ++order) {
#pragma GCC unroll 4
    for (int s = 0; s <= kStages - order; ++s) taps[s] = (taps[s] - taps[s + 1]) * differenceGain;
    high[order] = taps[0];
  }
  const Vec band = (high[kStages - 2] - high[kStages - 1]) - (high[kStages - 1] - high[kStages]);
  Vecs<kLadderPorts> outputs;
  outputs[kLp4] = lowPass;
  outputs[kLadderOutputs["lp2"]] = twoPoles;
  outputs[kLadderOutputs["bp"]] = band * splat(kBandGain);
  outputs[kLadderOutputs["bp2"]] = (high[1] - high[2]) * splat(2);
  outputs[kLadderOutputs["hp"]] = high[kStages];
  outputs[kLadderOutputs["hp2"]] = high[2];
  return outputs;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
