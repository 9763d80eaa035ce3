// The vocabulary of the kernels: vectors in which each lane is one node of one voice.
//
// Like every -inl.h file, this is compiled once for each SIMD target. The guard below is Highway's
// way of letting that happen once, and only once, per target.
#if defined(POLEBANK_SIMD_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_SIMD_LANES_INL_H
#undef POLEBANK_SIMD_LANES_INL_H
#else
#define POLEBANK_SIMD_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>

#include "engine/simd/aligned_floats.h"
#include "engine/simd/dispatch.h"
#include "engine/simd/signal.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<float> kFloats;
inline constexpr hn::ScalableTag<std::int32_t> kInts;
inline constexpr hn::ScalableTag<std::uint32_t> kWords;
inline constexpr std::ptrdiff_t kLanes = hn::MaxLanes(kFloats);
static_assert(kLanes <= kMaxLanes);

using Vec = hn::Vec<hn::ScalableTag<float>>;
using Mask = hn::Mask<hn::ScalableTag<float>>;
using Ints = hn::Vec<hn::ScalableTag<std::int32_t>>;
using Words = hn::Vec<hn::ScalableTag<std::uint32_t>>;  ///< wrap around, as phases and hashes need

HWY_INLINE Vec splat(float value) {
  return hn::Set(kFloats, value);
}

HWY_INLINE Vec zero() {
  return hn::Zero(kFloats);
}

HWY_INLINE Ints splatInt(int value) {
  return hn::Set(kInts, value);
}

/// 0, 1, 2 and so on.
HWY_INLINE Ints laneNumbers() {
  alignas(kVectorAlignment) static constexpr std::array<std::int32_t, kMaxLanes> kNumbers{
      0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(kInts, kNumbers.data());
}

HWY_INLINE Mask firstLanes(int count) {
  return hn::RebindMask(kFloats, laneNumbers() < splatInt(count));
}

/// Each lane takes the lane of `row` that `places` names.
HWY_INLINE Vec shuffle(Vec row, Ints places) {
  return hn::TableLookupLanes(row, hn::IndicesFromVec(kFloats, places));
}

HWY_INLINE bool any(Mask mask) {
  return !hn::AllFalse(kFloats, mask);
}

/// 1 where `mask` holds, else 0.
HWY_INLINE Vec oneIf(Mask mask) {
  return hn::IfThenElseZero(mask, splat(1));
}

HWY_INLINE Vec clamp(Vec value, float low, float high) {
  return hn::Min(hn::Max(value, splat(low)), splat(high));
}

HWY_INLINE Vec load(const float* rows, int row = 0) {
  return hn::Load(kFloats, rows + row * kLanes);
}

HWY_INLINE Vec load(Signal signal, int frame) {
  return hn::Load(kFloats, signal.row(frame));
}

HWY_INLINE void store(Vec value, float* rows, int row = 0) {
  hn::Store(value, kFloats, rows + row * kLanes);
}

HWY_INLINE Words loadWords(const float* rows, int row) {
  return hn::BitCast(kWords, load(rows, row));
}

HWY_INLINE void storeWords(Words value, float* rows, int row) {
  store(hn::BitCast(kFloats, value), rows, row);
}

/// Room on the stack for one signal. Left unset, because clearing it would cost as much as using
/// it.
struct alignas(kVectorAlignment) Rows {
  std::array<float, kSliceFrames * kLanes> floats;

  float* data() { return floats.data(); }
  [[nodiscard]] const float* data() const { return floats.data(); }
};

/// Applies `function` to every frame of `inputs` and puts the results in `rows`. If all the inputs
/// are steady it is applied once, and the result is steady too.
template <class Function, class... Signals>
HWY_INLINE Signal map(float* rows, int frames, Function function, Signal first, Signals... others) {
  int i = 0;
  if (!(others.steady() && ...)) {
    do {
      store(function(load(first, i), load(others, i)...), rows, i);
    } while (++i < frames);
    return {rows, kLanes};
  }
  // Most often only the first moves, and then the others can stay in registers.
  const int count = first.steady() ? 1 : frames;
  const auto ofFirst = [function, ... held = load(others, 0)](Vec x) {
    return function(x, held...);
  };
  store(ofFirst(load(first.rows)), rows);
#pragma GCC unroll 2
  for (i = 1; i < count; ++i) store(ofFirst(load(first.rows, i)), rows, i);
  return {rows, first.stride};
}

/// Each lane's largest magnitude, or a NaN if it has one: as integers, those are the largest of
/// all.
HWY_INLINE Vec largestSize(Signal signal, int frames) {
  const auto sizeAt = [=](int i) { return hn::BitCast(kInts, hn::Abs(load(signal, i))); };
  auto even = sizeAt(frames - 1);
  auto odd = even;
  for (int i = 1; i < frames; i += 2) {
    even = hn::Max(even, sizeAt(i - 1));
    odd = hn::Max(odd, sizeAt(i));
  }
  return hn::BitCast(kFloats, hn::Max(even, odd));
}

template <class... Signals>
HWY_INLINE bool allSteady(Signals... signals) {
  return (signals.steady() && ...);
}

/// Whether `signal` is `value` in every lane for the whole run.
HWY_INLINE bool isAlways(Signal signal, float value) {
  return signal.steady() && hn::AllTrue(kFloats, load(signal, 0) == splat(value));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
