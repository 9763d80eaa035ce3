// Between vectors that run across voices and vectors that run along time.
#if defined(POLEBANK_SIMD_TRANSPOSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_SIMD_TRANSPOSE_INL_H
#undef POLEBANK_SIMD_TRANSPOSE_INL_H
#else
#define POLEBANK_SIMD_TRANSPOSE_INL_H
#endif

#include <array>

#include "engine/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// As many vectors as each has lanes.
using Square = std::array<Vec, kLanes>;

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void transposeSquare(Square& /*square*/) {}
HWY_INLINE Vec sumEach(Square square) {
  return square[0];
}
#else

/// Dealing the elements out to two piles, once for each bit of a lane's number, swaps the two
/// halves of every element's index.
HWY_INLINE void transposeSquare(Square& square) {
#pragma GCC unroll 4
  for (int bit = 1; bit < kLanes; bit *= 2) {
    Square dealt;
#pragma GCC unroll 8
    for (int i = 0; i < kLanes / 2; ++i) {
      dealt[i] = hn::ConcatEven(kFloats, square[2 * i + 1], square[2 * i]);
      dealt[i + kLanes / 2] = hn::ConcatOdd(kFloats, square[2 * i + 1], square[2 * i]);
    }
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) square[i] = dealt[i];
  }
}

/// Lane i of the result is the sum of the lanes of vector i, added in pairs, then pairs of pairs.
HWY_INLINE Vec sumEach(Square square) {
#if HWY_TARGET == HWY_AVX2
  // Here it is dear to cross the middle of a vector, so that is left for last.
  constexpr hn::ScalableTag<std::uint64_t> kPairs;
  const auto twos = [&](int i) {
    return hn::BitCast(kPairs, hn::OddEven(square[i + 1], square[i]) +
                                   hn::Reverse2(kFloats, hn::OddEven(square[i], square[i + 1])));
  };
  const auto fours = [&](int i) {
    return hn::BitCast(kFloats, hn::InterleaveLower(kPairs, twos(i), twos(i + 2))) +
           hn::BitCast(kFloats, hn::InterleaveUpper(kPairs, twos(i), twos(i + 2)));
  };
  const Vec early = fours(0);
  const Vec late = fours(4);
  return hn::ConcatLowerLower(kFloats, late, early) + hn::ConcatUpperUpper(kFloats, late, early);
#else
#pragma GCC unroll 4
  for (int count = kLanes / 2; count > 0; count /= 2) {
#pragma GCC unroll 8
    for (int i = 0; i < count; ++i) {
      square[i] = hn::ConcatEven(kFloats, square[2 * i + 1], square[2 * i]) +
                  hn::ConcatOdd(kFloats, square[2 * i + 1], square[2 * i]);
    }
  }
  return square[0];
#endif
}
#endif

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
