// To four times the rate and back, by two elliptic half-band filters each way. Each is a pair of
// all-pass chains that take alternate samples, which costs one multiply a coefficient and delays
// the signal by far less than a linear-phase filter would.
#if defined(POLEBANK_UNITS_FILTER_OVERSAMPLING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_OVERSAMPLING_INL_H
#undef POLEBANK_UNITS_FILTER_OVERSAMPLING_INL_H
#else
#define POLEBANK_UNITS_FILTER_OVERSAMPLING_INL_H
#endif

#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE::oversampling {

inline constexpr int kFactor = 4;

/// Passes 20 kHz at a rate of 44.1 kHz, and stops its mirror image by 104 dB.
inline constexpr std::array kSteep{0.03735838F, 0.13933870F, 0.28130537F, 0.43620995F,
                                   0.58440755F, 0.71701909F, 0.83455011F, 0.94429212F};
/// Stops, by 109 dB, whatever would fold into the band that `kSteep` lets through.
inline constexpr std::array kGentle{0.04494128F, 0.17882472F, 0.40533769F, 0.75353215F};

/// Of state, for one signal going one way.
inline constexpr int kRows = kSteep.size() + kGentle.size();

/// One sample through each chain: the even coefficients and the odd.
template <std::size_t kCount>
HWY_INLINE Vecs<2> chains(const std::array<float, kCount>& coefficients, Vecs<2> x, float* rows) {
#pragma GCC unroll 8
  for (int i = 0; i < int{kCount}; ++i) {
    const Vec c = splat(coefficients[i]);
    const Vec out = hn::MulAdd(c, x[i % 2], load(rows, i));
    store(hn::NegMulAdd(c, out, x[i % 2]), rows, i);
    x[i % 2] = out;
  }
  return x;
}

template <std::size_t kCount>
HWY_INLINE Vec halve(const std::array<float, kCount>& coefficients, Vec first, Vec second,
                     float* rows) {
  const Vecs<2> both = chains(coefficients, {second, first}, rows);
  return (both[0] + both[1]) * splat(0.5F);
}

/// These two are not inlined, since every model of the ladder calls them.
inline HWY_NOINLINE void up(const Vec& in, Vecs<kFactor>& out, float* rows) {
  float* gentleRows = rows + kSteep.size() * kLanes;
  const Vecs<2> twice = chains(kSteep, {in, in}, rows);
  const Vecs<2> early = chains(kGentle, {twice[0], twice[0]}, gentleRows);
  const Vecs<2> late = chains(kGentle, {twice[1], twice[1]}, gentleRows);
  out = {early[0], early[1], late[0], late[1]};
}

inline HWY_NOINLINE void down(const Vecs<kFactor>& in, Vec& out, float* rows) {
  float* gentleRows = rows + kSteep.size() * kLanes;
  const Vec early = halve(kGentle, in[0], in[1], gentleRows);
  const Vec late = halve(kGentle, in[2], in[3], gentleRows);
  out = halve(kSteep, early, late, rows);
}

}  // namespace polebank::HWY_NAMESPACE::oversampling
HWY_AFTER_NAMESPACE();

#endif
