// All the delay lines of one voice, read and written a vector of frames at a time.
#if defined(POLEBANK_UNITS_EFFECT_RING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_EFFECT_RING_INL_H
#undef POLEBANK_UNITS_EFFECT_RING_INL_H
#else
#define POLEBANK_UNITS_EFFECT_RING_INL_H
#endif

#include <algorithm>
#include <cstddef>

#include "engine/dsp/ring_layout.h"
#include "engine/units/delay_line-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

struct RingPosition {
  int head;
  int filled;  ///< older samples are another note's; ignoring them spares clearing the ring
};

/// A line is named by its offset in a RingLayout.
class Ring {
 public:
  /// The first samples are repeated after the end, so that no vector has to wrap around.
  static constexpr int kRepeated = kLanes + Interpolation::kTaps;

  static std::size_t floatsFor(const RingLayout& layout) {
    return layout.length() + kRepeated + 2 * kLanes;
  }

  HWY_INLINE Ring(float* floats, const RingLayout& layout, RingPosition position)
      : samples_(floats + kLanes), length_(layout.length()), at_(position) {}

  /// The frames from `age` ago on.
  [[nodiscard]] HWY_INLINE Vec read(int line, int age) const {
    const Vec frames = hn::LoadU(kFloats, samples_ + wrap(at_.head + line - age));
    if (HWY_LIKELY(age <= at_.filled)) return frames;
    return hn::IfThenZeroElse(firstLanes(age - at_.filled), frames);
  }

  /// The same with an age of its own for each frame. The line must be two frames longer.
  [[nodiscard]] HWY_INLINE Vec read(int line, const Interpolation& at) const {
    const Ints oldest = laneNumbers() - at.whole - splatInt(2);
    Ints places = oldest + splatInt(at_.head + line);
    places = places - hn::IfThenZeroElse(places < splatInt(length_), splatInt(length_));
    Vec sum = zero();
#pragma GCC unroll 4
    for (int i = 0; i < Interpolation::kTaps; ++i) {
      const Mask isStale = hn::RebindMask(kFloats, oldest < splatInt(-at_.filled - i));
      const Vec tap = hn::GatherIndex(kFloats, samples_ + i, places);
      sum = hn::MulAdd(at.weights[i], hn::IfThenZeroElse(isStale, tap), sum);
    }
    return sum;
  }

  HWY_INLINE void write(int line, Vec frames) const {
    const int place = wrap(at_.head + line);
    hn::StoreU(frames, kFloats, samples_ + place);
    if (HWY_UNLIKELY(place < kRepeated)) hn::StoreU(frames, kFloats, samples_ + place + length_);
    if (HWY_UNLIKELY(place + kLanes > length_))
      hn::StoreU(frames, kFloats, samples_ + place - length_);
  }

  /// Writes `frames`, and reads the line `age` before them.
  [[nodiscard]] HWY_INLINE Vec delay(int line, Vec frames, int age) const {
    write(line, frames);
    return read(line, age);
  }

  /// Keeps the first `count` frames of what was written.
  HWY_INLINE void advance(int count) {
    at_ = {wrap(at_.head + count), std::min(at_.filled + count, length_)};
  }

  [[nodiscard]] RingPosition position() const { return at_; }

 private:
  [[nodiscard]] HWY_INLINE int wrap(int place) const {
    return place < length_ ? place : place - length_;
  }

  float* samples_;
  int length_;
  RingPosition at_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
