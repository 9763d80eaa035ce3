// Elementary functions on vectors, each good to about the last bit of a float.
#if defined(POLEBANK_SIMD_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_SIMD_MATH_INL_H
#undef POLEBANK_SIMD_MATH_INL_H
#else
#define POLEBANK_SIMD_MATH_INL_H
#endif

#include <array>
#include <numbers>

#include "engine/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// The polynomial with these coefficients, lowest power first.
template <std::size_t kTerms>
HWY_INLINE Vec evaluate(const std::array<float, kTerms>& coefficients, Vec x) {
  Vec sum = splat(coefficients[kTerms - 1]);
#pragma GCC unroll 16
  for (std::size_t i = 2; i <= kTerms; ++i) {
    sum = hn::MulAdd(sum, x, splat(coefficients[kTerms - i]));
  }
  return sum;
}

/// Taylor coefficients of e^(a x).
template <std::size_t kTerms>
consteval std::array<float, kTerms> exponentialSeries(double a) {
  std::array<float, kTerms> series{};
  double term = 1;
  for (std::size_t i = 0; i < kTerms; ++i) {
    series[i] = static_cast<float>(term);
    term *= a / static_cast<double>(i + 1);
  }
  return series;
}

/// Taylor coefficients of sin(a x) / x, in powers of x squared.
template <std::size_t kTerms>
consteval std::array<float, kTerms> sineSeries(double a) {
  std::array<float, kTerms> series{};
  double term = a;
  for (std::size_t i = 0; i < kTerms; ++i) {
    series[i] = static_cast<float>(term);
    term *= -a * a / static_cast<double>((2 * i + 2) * (2 * i + 3));
  }
  return series;
}

/// The frequency ratio of an interval. Whole octaves are exact.
HWY_INLINE Vec ratioOf(Vec semitones) {
  static constexpr auto kSeries = exponentialSeries<8>(std::numbers::ln2 / 12);
  constexpr float kWidest = 480;
  constexpr int kMantissaBits = 23;
  constexpr int kExponentBias = 127;
  semitones = clamp(semitones, -kWidest, kWidest);
  const auto octaves = hn::NearestInt(semitones * splat(1.0F / 12));
  const Vec rest = hn::NegMulAdd(hn::ConvertTo(kFloats, octaves), splat(12), semitones);
  const auto powerOfTwo = hn::ShiftLeft<kMantissaBits>(octaves + hn::Set(kInts, kExponentBias));
  return evaluate(kSeries, rest) * hn::BitCast(kFloats, powerOfTwo);
}

/// sin(2 pi cycles), within a quarter of a cycle of zero.
HWY_INLINE Vec sineNearZero(Vec cycles) {
  static constexpr auto kSeries = sineSeries<7>(2 * std::numbers::pi);
  return cycles * evaluate(kSeries, cycles * cycles);
}

/// The triangle wave that follows a sine's zeros and peaks, from -1/4 to 1/4.
HWY_INLINE Vec foldToQuarter(Vec cycles) {
  const Vec centred = cycles - hn::Round(cycles);
  const Vec size = hn::Abs(centred);
  return hn::CopySign(hn::Min(size, splat(0.5F) - size), centred);
}

/// sin(2 pi cycles).
HWY_INLINE Vec sine(Vec cycles) {
  return sineNearZero(foldToQuarter(cycles));
}

/// From 0 to 1 as `x` goes from 0 to 1, starting and ending level.
HWY_INLINE Vec smoothStep(Vec x) {
  x = clamp(x, 0, 1);
  return x * x * hn::NegMulAdd(splat(2), x, splat(3));
}

/// `hertz` raised by `semitones`. The exponential is taken once if only `hertz` moves.
HWY_INLINE Signal transpose(Rows& rows, int frames, Signal hertz, Signal semitones) {
  if (isAlways(semitones, 0)) return hertz;
  if (semitones.steady()) {
    const Vec ratio = ratioOf(load(semitones, 0));
    return map(rows.data(), frames, [ratio](Vec base) { return base * ratio; }, hertz);
  }
  return map(
      rows.data(), frames, [](Vec base, Vec up) { return base * ratioOf(up); }, hertz, semitones);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
