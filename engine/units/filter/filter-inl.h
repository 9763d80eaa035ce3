// What the filters share: their state as an array, their tuning, and the ceiling on their output.
#if defined(POLEBANK_UNITS_FILTER_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_FILTER_INL_H
#undef POLEBANK_UNITS_FILTER_FILTER_INL_H
#else
#define POLEBANK_UNITS_FILTER_FILTER_INL_H
#endif

#include <algorithm>
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

template <std::size_t kCount>
using Vecs = std::array<Vec, kCount>;

template <std::size_t kCount>
HWY_INLINE Vecs<kCount> loadRows(const float* rows, int first = 0) {
  Vecs<kCount> values;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) values[i] = load(rows, first + static_cast<int>(i));
  return values;
}

template <std::size_t kCount>
HWY_INLINE void storeRows(const Vecs<kCount>& values, float* rows, int first = 0) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kCount; ++i) store(values[i], rows, first + static_cast<int>(i));
}

template <std::size_t kCount>
HWY_INLINE void scale(Vecs<kCount>& values, Vec factor) {
#pragma GCC unroll 8
  for (Vec& value : values) value = value * factor;
}

/// Half the angle that a frequency turns through in a frame. Formulas are written with its sine
/// and cosine instead of their ratio, which grows without bound.
struct HalfAngle {
  HWY_INLINE explicit HalfAngle(Vec cyclesPerFrame)
      : sin(sineNearZero(cyclesPerFrame * splat(0.5F))),
        cos(sineNearZero(hn::NegMulAdd(cyclesPerFrame, splat(0.5F), splat(0.25F)))) {}

  Vec sin;
  Vec cos;
};

/// The tangent of that half angle as a ratio, which takes a third of the work of a sine and a
/// cosine. It is the [5/4] Padé approximant: exact in a float up to a quarter of the rate, and
/// within a hundredth of a cent above.
struct Tangent {
  HWY_INLINE explicit Tangent(Vec cyclesPerFrame) {
    static constexpr std::array kRise{1.0F, -105.0F / 945, 1.0F / 945};
    static constexpr std::array kRun{1.0F, -420.0F / 945, 15.0F / 945};
    const Vec x = cyclesPerFrame * splat(std::numbers::pi_v<float>);
    rise = x * evaluate(kRise, x * x);
    run = evaluate(kRun, x * x);
  }

  Vec rise;
  Vec run;
};

/// The bilinear transform of a one-pole low-pass, as a trapezoidal integrator. For a corner whose
/// half angle has the tangent t, `g` is t / (1 + t).
HWY_INLINE Vec onePole(Vec in, Vec g, Vec& state) {
  const Vec step = g * (in - state);
  const Vec out = state + step;
  state = out + step;
  return out;
}

/// The bilinear transform of the analog state-variable filter.
class TrapezoidalSvf {
 public:
  /// `loss` is sin(theta) / 2Q.
  HWY_INLINE TrapezoidalSvf(const HalfAngle& angle, Vec loss) {
    const Vec share = splat(1) / (splat(1) + loss);
    cross_ = angle.sin * angle.cos * share;
    through_ = angle.sin * angle.sin * share;
    bandLoss_ = hn::MulAdd(loss, share, through_);
  }

  /// `damping` is 1 / Q.
  HWY_INLINE TrapezoidalSvf(const Tangent& g, Vec damping) {
    const Vec cross = g.rise * g.run;
    const Vec through = g.rise * g.rise;
    const Vec loss = hn::MulAdd(damping, cross, through);
    const Vec share = splat(1) / hn::MulAdd(g.run, g.run, loss);
    cross_ = cross * share;
    through_ = through * share;
    bandLoss_ = loss * share;
  }

  /// The band-pass, whose peak is Q, and the low-pass.
  HWY_INLINE Vecs<2> step(Vec in, Vecs<2>& state) const {
    // Each integrator's output is its state plus half a step. Keeping the steps apart from the
    // states keeps their precision at low cutoffs, where they are tiny.
    const Vec band = state[0];
    const Vec low = state[1];
    const Vec error = in - low;
    const Vec bandStep = hn::MulSub(cross_, error, bandLoss_ * band);
    const Vec lowStep = hn::MulAdd(cross_, band, through_ * error);
    state = {hn::MulAdd(splat(2), bandStep, band), hn::MulAdd(splat(2), lowStep, low)};
    return {band + bandStep, low + lowStep};
  }

 private:
  // With g = tan(theta / 2) and d = 1 + g / Q + g^2:
  Vec cross_;     ///< g / d
  Vec through_;   ///< g^2 / d
  Vec bandLoss_;  ///< 1 - 1 / d
};

/// Keeps a filter's output within bounds however it is modulated.
///
/// A filter that is stable at every setting can still be pumped up by moving between them, as a
/// swing is. When its output passes a height that no steady setting should reach, its whole state
/// is scaled back. Unlike clipping, that cannot sustain an oscillation. The height is in units of
/// the loudest input so far, so the filter is as linear for a signal in hertz as for one in volts.
class Ceiling {
 public:
  HWY_INLINE explicit Ceiling(Vec loudest) : loudest_(hn::Max(loudest, splat(1))) {}

  /// The height for a filter whose response peaks at about `gain`.
  HWY_INLINE static Vec heightFor(Vec gain) { return splat(9) * hn::Max(gain, splat(1)); }

  HWY_INLINE void hear(Vec in) { loudest_ = hn::Max(loudest_, hn::Abs(in)); }
  [[nodiscard]] HWY_INLINE Vec loudest() const { return loudest_; }

  /// A quick test that is false whenever `factor` would be 1 in every lane. As a branch, it keeps
  /// the ceiling out of the chain that the next frame waits for.
  HWY_INLINE static bool isNear(Vec size, Vec height) { return HWY_UNLIKELY(any(size > height)); }

  /// What to scale the state by.
  [[nodiscard]] HWY_INLINE Vec factor(Vec size, Vec height) const {
    const Vec limit = height * loudest_;
    return hn::IfThenElse(size > limit, limit / size, splat(1));
  }

  /// For outputs that do not feed back. It lets NaN through, for the renderer to notice.
  [[nodiscard]] HWY_INLINE Vec clip(Vec value, Vec height) const {
    const Vec limit = height * loudest_;
    return hn::IfThenElse(hn::Abs(value) > limit, hn::CopySign(limit, value), value);
  }

 private:
  Vec loudest_;
};

/// Smooths `power` by two poles, each of which goes `speed` of the way in a frame.
HWY_INLINE Vec followPower(Vec power, Vec speed, Vec& first, Vec& second) {
  first = hn::MulAdd(speed, power - first, first);
  second = hn::MulAdd(speed, first - second, second);
  return second;
}

/// The ratio of amplitudes for a number of decibels.
HWY_INLINE Vec amplitudeOf(Vec decibels) {
  constexpr float kSemitonesPerDecibel = 0.6 * std::numbers::ln10 / std::numbers::ln2;
  return ratioOf(decibels * splat(kSemitonesPerDecibel));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
