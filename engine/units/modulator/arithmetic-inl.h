// Arithmetic on signals, each operation with an answer for every finite argument.
#if defined(POLEBANK_UNITS_MODULATOR_ARITHMETIC_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_MODULATOR_ARITHMETIC_INL_H
#undef POLEBANK_UNITS_MODULATOR_ARITHMETIC_INL_H
#else
#define POLEBANK_UNITS_MODULATOR_ARITHMETIC_INL_H
#endif

#include <numbers>

#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr float kPi = std::numbers::pi;
inline constexpr float kSemitonesPerNeper = 12 / std::numbers::ln2;

/// For what can leap from an ordinary argument to a size that would count as a broken voice.
HWY_INLINE Vec bounded(Vec x) {
  return clamp(x, Range{});
}

HWY_INLINE Vec quotient(Vec x, Vec divisor) {
  return hn::IfThenZeroElse(divisor == zero(), bounded(x / divisor));
}

/// It has the sign of the divisor, and is never as large.
HWY_INLINE Vec modulo(Vec x, Vec divisor) {
  Vec rest = hn::NegMulAdd(hn::Floor(x / divisor), divisor, x);
  rest = hn::IfThenElse(hn::Xor(rest < zero(), divisor < zero()), rest + divisor, rest);
  const Mask isWithin = hn::And(hn::Abs(rest) < hn::Abs(divisor), rest * divisor >= zero());
  return hn::IfThenElseZero(isWithin, rest);
}

HWY_INLINE Vec stepOf(Vec b) {
  return hn::IfThenElse(b == zero(), splat(1), hn::Abs(b));
}

HWY_INLINE Vec wrapBetween(Vec x, Vec low, Vec high) {
  return low + modulo(x - low, high - low);
}

HWY_INLINE Vec foldBetween(Vec x, Vec low, Vec high) {
  const Vec width = high - low;
  const Vec folded = high - hn::Abs(modulo(x - low, width + width) - width);
  return hn::IfThenElse(hn::And(x >= low, x <= high), x, folded);
}

HWY_INLINE Vec blend(Vec from, Vec to, Vec share) {
  return hn::MulAdd(to, share, from * (splat(1) - share));
}

HWY_INLINE Vec blendAtEqualPower(Vec from, Vec to, Vec share) {
  const Vec cycles = clamp(share, 0, 1) * splat(0.25F);
  return hn::MulAdd(to, sineNearZero(cycles), from * sineNearZero(splat(0.25F) - cycles));
}

HWY_INLINE Vec sineOfRadians(Vec x) {
  return hn::Sin(kFloats, hn::IfThenElse(hn::Abs(x) < splat(39'000), x, modulo(x, splat(2 * kPi))));
}

HWY_INLINE Vec cosineOfRadians(Vec x) {
  return hn::Cos(kFloats, hn::IfThenElse(hn::Abs(x) < splat(39'000), x, modulo(x, splat(2 * kPi))));
}

HWY_INLINE Vec angleOf(Vec y, Vec x) {
  const Vec ratio = quotient(hn::Min(hn::Abs(x), hn::Abs(y)), hn::Max(hn::Abs(x), hn::Abs(y)));
  Vec angle = hn::Atan(kFloats, ratio);
  angle = hn::IfThenElse(hn::Abs(y) > hn::Abs(x), splat(kPi / 2) - angle, angle);
  angle = hn::IfThenElse(x < zero(), splat(kPi) - angle, angle);
  return hn::IfThenElse(y < zero(), hn::Neg(angle), angle);
}

/// Straight up to a half, and from there a hyperbola toward 1.
HWY_INLINE Vec softClip(Vec x) {
  const Vec bent = hn::CopySign(splat(1) - splat(0.25F) / hn::Abs(x), x);
  return hn::IfThenElse(hn::Abs(x) > splat(0.5F), bent, x);
}

HWY_INLINE Ints bitsOf(Vec x) {
  return hn::ConvertTo(kInts, bounded(x));
}

HWY_INLINE Vec numberOf(Ints bits) {
  return hn::ConvertTo(kFloats, bits);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
