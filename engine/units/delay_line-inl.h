// One voice's ring of samples, read and written a vector of frames at a time.
#if defined(POLEBANK_UNITS_DELAY_LINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_DELAY_LINE_INL_H
#undef POLEBANK_UNITS_DELAY_LINE_INL_H
#else
#define POLEBANK_UNITS_DELAY_LINE_INL_H
#endif

#include <hwy/cache_control.h>

#include <algorithm>

#include "engine/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// How to read at an age of 1 frame or more: by Lagrange's cubic, or by a straight line where the
/// cubic would need the frame to come.
struct Interpolation {
  static constexpr int kTaps = 4;

  HWY_INLINE explicit Interpolation(Vec age) : whole(hn::ConvertTo(kInts, age)) {
    const Vec x = age - hn::ConvertTo(kFloats, whole);
    const Vec curve = hn::IfThenElseZero(age >= splat(2), x * (x - splat(1)) * splat(1.0F / 6));
    const Vec newest = curve * (splat(2) - x);
    const Vec oldest = curve * (splat(1) + x);
    weights = {oldest, x + (newest - (oldest + oldest)),
               (splat(1) - x) + (oldest - (newest + newest)), newest};
  }

  Ints whole;
  std::array<Vec, kTaps> weights;  ///< from the age `whole` + 2 down
};

/// The ring's first samples are repeated after its end, so that no vector has to wrap around.
struct DelayLine {
  static constexpr int kTaps = Interpolation::kTaps;
  static constexpr int kRepeated = kLanes + kTaps;

  /// A ring for ages up to `longest` also has room for the taps, and for a write to run over.
  static constexpr int lengthFor(int longest) { return longest + kTaps + kLanes; }

  /// What it takes in all. `samples` is `kLanes` into that.
  static constexpr std::size_t floatsFor(int length) { return length + kRepeated + 2 * kLanes; }

  /// The next frames at an age that holds still. Those that would need a frame to come are junk.
  [[nodiscard]] HWY_INLINE Vec read(int whole, const std::array<Vec, kTaps>& weights) const {
    const float* oldest = samples + wrap(head - whole - 2);
    hwy::Prefetch(oldest + kSliceFrames);
    const auto tap = [oldest](int i) { return hn::LoadU(kFloats, oldest + i); };
    if (HWY_UNLIKELY(whole < 2 || whole + 2 > filled))
      return mixValid(splatInt(whole), weights, tap);
    return mix(weights, tap);
  }

  /// The same with an age for each frame.
  [[nodiscard]] HWY_INLINE Vec read(const Interpolation& at) const {
    Ints places = splatInt(head - 2) - at.whole + laneNumbers();
    places = places + hn::IfThenElseZero(places < splatInt(0), splatInt(length));
    const auto tap = [&](int i) { return hn::GatherIndex(kFloats, samples + i, places); };
    return mixValid(at.whole, at.weights, tap);
  }

  /// Writes the first `count` of `frames`.
  HWY_INLINE void push(Vec frames, int count) {
    hwy::Prefetch(samples + head + kSliceFrames);
    put(frames, head);
    head = wrap(head + count - length);
    filled = std::min(filled + count, length);
  }

  /// Adds the first `count` of `frames` to what was written from `age` frames ago on.
  HWY_INLINE void add(Vec frames, int count, int age) const {
    const int place = wrap(head - age);
    put(hn::LoadU(kFloats, samples + place) + hn::IfThenElseZero(firstLanes(count), frames), place);
  }

  float* samples;
  int length;
  int head;
  int filled;  ///< older samples are another note's; ignoring them spares clearing the line

 private:
  [[nodiscard]] HWY_INLINE int wrap(int place) const { return place < 0 ? place + length : place; }

  HWY_INLINE void put(Vec frames, int place) const {
    hn::StoreU(frames, kFloats, samples + place);
    if (place < kRepeated) hn::StoreU(frames, kFloats, samples + place + length);
    if (place + kLanes > length) hn::StoreU(frames, kFloats, samples + place - length);
  }

  template <class Tap>
  HWY_INLINE static Vec mix(const std::array<Vec, kTaps>& weights, Tap tap) {
    const Vec older = hn::MulAdd(weights[1], tap(1), weights[0] * tap(0));
    return hn::MulAdd(weights[3], tap(3), hn::MulAdd(weights[2], tap(2), older));
  }

  /// Takes a sample that this note has not written as 0.
  template <class Tap>
  [[nodiscard]] HWY_INLINE Vec mixValid(Ints whole, const std::array<Vec, kTaps>& weights,
                                        Tap tap) const {
    return mix(weights, [&](int i) {
      const Ints age = whole + splatInt(2 - i);
      const auto isValid = hn::And(age > splatInt(0), age < splatInt(filled + 1) + laneNumbers());
      return hn::IfThenElseZero(hn::RebindMask(kFloats, isValid), tap(i));
    });
  }
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
