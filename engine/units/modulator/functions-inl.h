// Highway's elementary functions, each with an answer for every finite argument.
#if defined(POLEBANK_UNITS_MODULATOR_FUNCTIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_MODULATOR_FUNCTIONS_INL_H
#undef POLEBANK_UNITS_MODULATOR_FUNCTIONS_INL_H
#else
#define POLEBANK_UNITS_MODULATOR_FUNCTIONS_INL_H
#endif

#include <numbers>

#include "engine/units/kernel-inl.h"

// It needs Highway itself to have come first.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr float kNepersPerDecibel = std::numbers::ln10 / 20;
inline constexpr float kSixtyDecibels = 60 * kNepersPerDecibel;  ///< in nepers

HWY_INLINE Vec exponential(Vec x) {
  return hn::Exp(kFloats, clamp(x, -104, 80));
}

/// e^x - 1, which keeps its precision near 0.
HWY_INLINE Vec exponentialLessOne(Vec x) {
  return hn::Expm1(kFloats, clamp(x, -80, 80));
}

/// Of the size of `x`, or of 1e-30 if that is more.
HWY_INLINE Vec logarithm(Vec x) {
  return hn::Log(kFloats, hn::Max(hn::Abs(x), splat(1e-30F)));
}

HWY_INLINE Vec hyperbolicTangent(Vec x) {
  return hn::Tanh(kFloats, clamp(x, -20, 20));
}

/// The power of the size of `base`, with the sign of `base`.
HWY_INLINE Vec signedPower(Vec base, Vec exponent) {
  const Vec size = exponential(exponent * logarithm(base));
  return hn::IfThenElse(base == zero(), oneIf(exponent == zero()), hn::CopySign(size, base));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
