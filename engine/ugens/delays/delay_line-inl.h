// One Synth's delay line, read and written a run of frames at a time. A run is one frame or whole
// vectors, and the samples come out the same either way.
#if defined(POLEBANK_UGENS_DELAYS_DELAY_LINE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_DELAYS_DELAY_LINE_INL_H
#undef POLEBANK_UGENS_DELAYS_DELAY_LINE_INL_H
#else
#define POLEBANK_UGENS_DELAYS_DELAY_LINE_INL_H
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "engine/ugens/delays/ring.h"
#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

enum class Interpolator : std::uint8_t { kNone, kLinear, kCubic };

/// How far back each frame of a slice reads, in frames. No age is negative or beyond the line.
struct Ages {
  const float* frames;  ///< aligned for vectors
  bool isSteady;
};

class DelayLine {
 public:
  DelayLine(Ring ring, Interpolator interpolator) : ring_(ring), interpolator_(interpolator) {}

  [[nodiscard]] const Ring& ring() const { return ring_; }

  /// The longest run that can be read before it is written, as feedback needs.
  [[nodiscard]] HWY_INLINE int runToReadFirst(Ages ages, int frames) const {
    return runWithin(rangeOf(ages, frames).first - (interpolator_ == Interpolator::kCubic ? 1 : 0),
                     frames);
  }

  /// The longest run that can be written without loss of what it is to read.
  [[nodiscard]] HWY_INLINE int runToWriteFirst(Ages ages, int frames) const {
    return runWithin(ring_.size() - rangeOf(ages, frames).second - kOlderTaps, frames);
  }

  /// The run that begins at the head, which is frame `first` of the slice.
  HWY_INLINE void read(Ages ages, int first, int count, float* out) const {
    if (count < kLanes) {
      const int whole = static_cast<int>(ages.frames[first]);
      *out = interpolate(ages.frames[first] - static_cast<float>(whole),
                         [&](int older) { return ring_[whole + older]; });
    } else if (ages.isSteady) {
      readAlong(ages.frames[0], count, out);
    } else {
      gather(ages.frames + first, count, out);
    }
  }

  HWY_INLINE void write(const float* samples, int count) const {
    if (count < kLanes) {
      ring_[0] = *samples;
      return;
    }
    for (int i = 0; i < count; i += kLanes) hn::StoreU(load(samples + i), kFloats, &ring_[-i]);
  }

  void advance(int count) { ring_.advance(count); }

  /// Asks the cache for what the slice at the head will read and write. There are too many lines at
  /// once for the processor to foresee them.
  HWY_INLINE void prefetch(int age) const {
    constexpr int kCacheLine = 16;
    for (int i = 0; i < kSliceFrames; i += kCacheLine) {
      __builtin_prefetch(&ring_[age - i - kCacheLine + 1]);
      __builtin_prefetch(&ring_[-i], 1);
    }
  }

 private:
  static constexpr int kOlderTaps = 2;

  /// A power of two, so that runs fill the slice and no vector lies across the ring's end.
  [[nodiscard]] int runWithin(int room, int frames) const {
    const int most = std::min({room, frames, ring_.size()});
    return most < kLanes ? 1 : static_cast<int>(std::bit_floor(static_cast<unsigned>(most)));
  }

  HWY_INLINE static std::pair<int, int> rangeOf(Ages ages, int frames) {
    if (ages.isSteady || frames == 1) {
      return {static_cast<int>(ages.frames[0]), static_cast<int>(ages.frames[0])};
    }
    Vec least = load(ages.frames);
    Vec most = least;
    for (int i = kLanes; i < frames; i += kLanes) {
      least = hn::Min(least, load(ages.frames + i));
      most = hn::Max(most, load(ages.frames + i));
    }
    return {static_cast<int>(hn::GetLane(hn::MinOfLanes(kFloats, least))),
            static_cast<int>(hn::GetLane(hn::MaxOfLanes(kFloats, most)))};
  }

  HWY_INLINE void readAlong(float age, int count, float* out) const {
    const int whole = static_cast<int>(age);
    const Vec part = splat(age - static_cast<float>(whole));
    std::array<float, kSliceFrames + kOlderTaps + 1> spare;
    const float* const samples =
        ring_.window(whole + kOlderTaps, count + kOlderTaps + 1, spare.data()) + kOlderTaps;
    for (int i = 0; i < count; i += kLanes) {
      store(interpolate(part, [=](int older) { return hn::LoadU(kFloats, samples + i - older); }),
            out + i);
    }
  }

  HWY_INLINE void gather(const float* ages, int count, float* out) const {
    const Ints mask = splatInt(ring_.size() - 1);
    for (int i = 0; i < count; i += kLanes) {
      const Ints whole = hn::ConvertTo(kInts, load(ages + i));
      const Ints places = splatInt(ring_.placeOf(-i)) + laneNumbers() - whole;
      const auto tap = [&](int older) {
        return hn::GatherIndex(kFloats, ring_.samples(), (places - splatInt(older)) & mask);
      };
      store(interpolate(load(ages + i) - hn::ConvertTo(kFloats, whole), tap), out + i);
    }
  }

  HWY_INLINE static float half(float x) { return x * 0.5F; }
  HWY_INLINE static Vec half(Vec x) { return x * splat(0.5F); }

  /// `part` of the way from `tap(0)` to `tap(1)`. The cubic is Catmull and Rom's.
  template <class Value, class Tap>
  [[nodiscard]] HWY_INLINE Value interpolate(Value part, Tap tap) const {
    const Value here = tap(0);
    if (interpolator_ == Interpolator::kNone) return here;
    const Value next = tap(1);
    const Value rise = next - here;
    if (interpolator_ == Interpolator::kLinear) return here + part * rise;
    const Value slope = half(next - tap(-1));
    const Value cubic = slope + half(tap(2) - here) - (rise + rise);
    return here + part * (slope + part * (rise - slope - cubic + part * cubic));
  }

  Ring ring_;
  Interpolator interpolator_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
