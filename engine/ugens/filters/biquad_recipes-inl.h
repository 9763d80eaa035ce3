// The coefficients of each of the two-pole UGens. The B filters are those of Robert
// Bristow-Johnson's Audio EQ Cookbook. No formula takes a small number from 1 or from a cosine.
#if defined(POLEBANK_UGENS_FILTERS_BIQUAD_RECIPES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_FILTERS_BIQUAD_RECIPES_INL_H
#undef POLEBANK_UGENS_FILTERS_BIQUAD_RECIPES_INL_H
#else
#define POLEBANK_UGENS_FILTERS_BIQUAD_RECIPES_INL_H
#endif

#include <numbers>

#include "engine/ugens/filters/biquad-inl.h"
#include "engine/units/filter/filter-inl.h"
#include "engine/units/modulator/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE::recipes {

// In cycles a frame. Outside these scsynth's filters blow up.
inline constexpr float kLowestCutoff = 1e-7F;
inline constexpr float kHighestCutoff = 0.4995F;

/// Keeps rounding from putting a pole that is near Nyquist outside the circle.
HWY_INLINE Vec stableStiffness(Vec stiffness, Vec friction) {
  return hn::Min(stiffness, hn::NegMulAdd(splat(2), friction, splat(4)) * splat(1 - 0x1p-21F));
}

/// The bilinear transform of an analog filter, with a gain for each of its three bands.
class Prototype {
 public:
  /// The tangent of half the cutoff's angle is `rise` over `run`. `loss` is their product over Q.
  HWY_INLINE Prototype(Vec rise, Vec run, Vec loss)
      : low_(rise * rise), band_(hn::Min(hn::Abs(loss), splat(kMostLoss))), high_(run * run) {}

  HWY_INLINE Prototype(const HalfAngle& angle, Vec loss) : Prototype(angle.sin, angle.cos, loss) {}

  [[nodiscard]] HWY_INLINE Biquad mix(Vec low, Vec band, Vec high) const {
    const Vec share = splat(1) / (low_ + band_ + high_);
    const Vec friction = splat(2) * band_ * share;
    const Vec stiffness = stableStiffness(splat(4) * low_ * share, friction);
    return {.drive = splat(1),
            .stiffness = stiffness,
            .friction = friction,
            .high = (low * low_ + band * band_ + high * high_) * share,
            .band = band * friction,
            .low = low * stiffness};
  }

  [[nodiscard]] HWY_INLINE Biquad lowPass() const { return mix(splat(1), zero(), zero()); }
  [[nodiscard]] HWY_INLINE Biquad bandPass() const { return mix(zero(), splat(1), zero()); }
  [[nodiscard]] HWY_INLINE Biquad highPass() const { return mix(zero(), zero(), splat(1)); }
  [[nodiscard]] HWY_INLINE Biquad peak(Vec gain) const { return mix(splat(1), gain, splat(1)); }

 private:
  static constexpr float kMostLoss = 1e5F;

  Vec low_;
  Vec band_;
  Vec high_;
};

/// A frequency as it is once it has been sampled.
HWY_INLINE Vec aliasOf(Vec cycles) {
  return hn::Min(hn::Abs(cycles - hn::Round(cycles)), splat(kHighestCutoff));
}

/// It stops at Nyquist. From the sample rate on, where scsynth is stable again, it is aliased.
HWY_INLINE Vec cutoffOf(const Dials& dials) {
  const Vec cycles = hn::Abs(dials.cycles());
  const Vec heard = hn::IfThenElse(cycles > splat(2 * kHighestCutoff), aliasOf(cycles), cycles);
  return clamp(heard, kLowestCutoff, kHighestCutoff);
}

inline HWY_NOINLINE Prototype withQ(const Dials& dials, Vec reciprocalQ) {
  const HalfAngle angle(cutoffOf(dials));
  return {angle, angle.sin * angle.cos * reciprocalQ};
}

/// The band is `share` of the frequency wide, without warping. Past Nyquist both fold back.
inline HWY_NOINLINE Prototype withWidth(const Dials& dials, Vec share) {
  const Vec cycles = hn::Max(hn::Abs(dials.cycles()), splat(kLowestCutoff));
  const Tangent width(aliasOf(cycles * share));
  return {HalfAngle(hn::Max(aliasOf(cycles), splat(kLowestCutoff))), width.rise / width.run};
}

inline HWY_NOINLINE Prototype withOctaves(const Dials& dials) {
  const Vec cycles = cutoffOf(dials);
  const HalfAngle angle(cycles);
  const Vec sine = splat(2) * angle.sin * angle.cos;
  const Vec nepers = splat(kPi * std::numbers::ln2_v<float>) * dials[2] * cycles / sine;
  const Vec grown = exponentialLessOne(hn::Min(hn::Abs(nepers), splat(20)));
  const Vec hyperbolicSine = splat(0.5F) * (grown + grown / (grown + splat(1)));
  return {angle, sine * hyperbolicSine};
}

/// The same response from a filter that has its gain before its state, and not after.
HWY_INLINE Biquad withGainFirst(const Biquad& biquad, float low) {
  return {biquad.high, biquad.stiffness, biquad.friction, splat(1), zero(), splat(low)};
}

HWY_INLINE Prototype butterworth(const Dials& dials) {
  return withQ(dials, splat(std::numbers::sqrt2_v<float>));
}

HWY_INLINE Prototype resonant(const Dials& dials) {
  return withWidth(dials, hn::Max(dials[2], splat(0.001F)));
}

inline Biquad lpf(const Dials& dials) {
  return butterworth(dials).lowPass();
}

inline Biquad hpf(const Dials& dials) {
  return butterworth(dials).highPass();
}

inline Biquad rlpf(const Dials& dials) {
  return withGainFirst(resonant(dials).lowPass(), 4);
}

inline Biquad rhpf(const Dials& dials) {
  return withGainFirst(resonant(dials).highPass(), 0);
}

inline Biquad bpf(const Dials& dials) {
  return withWidth(dials, dials[2]).bandPass();
}

inline Biquad brf(const Dials& dials) {
  return withWidth(dials, dials[2]).peak(zero());
}

inline Biquad midEq(const Dials& dials) {
  return withWidth(dials, dials[2]).peak(amplitudeOf(dials[3]));
}

inline Biquad bLowPass(const Dials& dials) {
  return withQ(dials, dials[2]).lowPass();
}

inline Biquad bHiPass(const Dials& dials) {
  return withQ(dials, dials[2]).highPass();
}

inline Biquad bAllPass(const Dials& dials) {
  return withQ(dials, dials[2]).peak(splat(-1));
}

inline Biquad bBandPass(const Dials& dials) {
  return withOctaves(dials).bandPass();
}

inline Biquad bBandStop(const Dials& dials) {
  return withOctaves(dials).peak(zero());
}

inline Biquad bPeakEq(const Dials& dials) {
  const Vec halfway = amplitudeOf(dials[3] * splat(0.5F));
  return withQ(dials, dials[2] / halfway).peak(halfway * halfway);
}

/// The poles lie to one side of the corner, as far as the zeros do to the other.
inline HWY_NOINLINE Biquad shelf(const Dials& dials, bool isLow) {
  const Vec halfway = amplitudeOf(dials[3] * splat(0.5F));
  const Vec whole = halfway * halfway;
  const Vec squaredDamping = (halfway + splat(1) / halfway) * (dials[2] - splat(1)) + splat(2);
  const HalfAngle angle(cutoffOf(dials));
  const Vec rise = isLow ? angle.sin : angle.sin * hn::Sqrt(halfway);
  const Vec run = isLow ? angle.cos * hn::Sqrt(halfway) : angle.cos;
  const Prototype poles(rise, run, rise * run * hn::Sqrt(hn::Max(squaredDamping, splat(1e-6F))));
  return poles.mix(isLow ? whole : splat(1), halfway, isLow ? splat(1) : whole);
}

inline Biquad bLowShelf(const Dials& dials) {
  return shelf(dials, true);
}

inline Biquad bHiShelf(const Dials& dials) {
  return shelf(dials, false);
}

/// 2 - 2 cos(angle), at any frequency.
HWY_INLINE Vec squaredChord(Vec cycles) {
  const Vec chord = splat(2) * sine(cycles * splat(0.5F));
  return chord * chord;
}

/// Smith and Angell's resonator, with zeros at 0 and Nyquist, and with Steiglitz's correction,
/// which puts its peak at the frequency. `friction` is 1 less the square of the poles' radius.
inline HWY_NOINLINE Biquad resonator(Vec cycles, Vec friction, Vec gain) {
  const Vec pull = splat(2) * (splat(1) - friction) * squaredChord(cycles);
  const Vec stiffness = hn::MulAdd(friction, friction, pull) / (splat(2) - friction);
  return {splat(1), stableStiffness(stiffness, friction), friction, gain, gain + gain, zero()};
}

/// For a fall of 60 dB in so many seconds.
inline HWY_NOINLINE Vec frictionFor(Vec seconds, float period) {
  return hn::Neg(exponentialLessOne(splat(-2 * kSixtyDecibels * period) / hn::Abs(seconds)));
}

inline Biquad resonz(const Dials& dials) {
  const Vec inset = hn::Min(hn::Abs(splat(kPi) * dials.cycles() * dials[2]), splat(2));
  const Vec friction = inset * (splat(2) - inset);
  return resonator(dials.cycles(), friction, friction * splat(0.5F));
}

inline Biquad ringz(const Dials& dials) {
  return resonator(dials.cycles(), frictionFor(dials[2], dials.period), splat(0.5F));
}

inline Biquad formletAttack(const Dials& dials) {
  return resonator(dials.cycles(), frictionFor(dials[2], dials.period), splat(-0.25F));
}

inline Biquad formletDecay(const Dials& dials) {
  return resonator(dials.cycles(), frictionFor(dials[3], dials.period), splat(0.25F));
}

/// Poles at a frequency and a radius, and no zeros.
inline HWY_NOINLINE Biquad polesAt(Vec cycles, Vec radius) {
  const Vec inset = splat(1) - radius;
  const Vec stiffness = hn::MulAdd(inset, inset, radius * squaredChord(cycles));
  return {splat(1), stiffness, inset * (splat(1) + radius), splat(1), splat(1), splat(1)};
}

inline Biquad twoPole(const Dials& dials) {
  return polesAt(dials.cycles(), clamp(dials[2], -1, 1));
}

inline Biquad twoZero(const Dials& dials) {
  const Biquad inverse = polesAt(dials.cycles(), dials[2]);
  return {splat(1), splat(1), splat(1), splat(1), inverse.friction, inverse.stiffness};
}

inline Biquad apf(const Dials& dials) {
  Biquad biquad = twoPole(dials);
  biquad.high = splat(1) - biquad.friction;
  biquad.band = hn::Neg(biquad.friction);
  biquad.low = biquad.stiffness;
  return biquad;
}

inline Biquad sos(const Dials& dials) {
  return {.drive = splat(1),
          .stiffness = splat(1) - dials[4] - dials[5],
          .friction = splat(1) + dials[5],
          .high = dials[1],
          .band = dials[1] - dials[3],
          .low = dials[1] + dials[2] + dials[3]};
}

}  // namespace polebank::HWY_NAMESPACE::recipes
HWY_AFTER_NAMESPACE();

#endif
