// Signals that have a single float a frame, taken a vector of frames at a time.
#if defined(POLEBANK_AUDIO_MONO_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_MONO_INL_H
#undef POLEBANK_AUDIO_MONO_INL_H
#else
#define POLEBANK_AUDIO_MONO_INL_H
#endif

#include "engine/audio/plan.h"
#include "engine/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

HWY_INLINE bool isAlwaysMono(Signal mono, float value) {
  return mono.steady() && *mono.rows == value;
}

/// It takes a steady value at once, so the signal may then be overwritten.
class MonoReader {
 public:
  HWY_INLINE explicit MonoReader(Signal mono) : value_(splat(*mono.rows)), mono_(mono) {}

  [[nodiscard]] HWY_INLINE Vec from(int frame) const {
    return mono_.steady() ? value_ : hn::LoadU(kFloats, mono_.rows + frame);
  }

 private:
  Vec value_;
  Signal mono_;
};

HWY_INLINE void storeMono(Vec frames, float* samples) {
  hn::StoreU(frames, kFloats, samples);
}

/// Adds the first `count` of `frames` to `samples`.
HWY_INLINE void addMono(Vec frames, float* samples, int count) {
  storeMono(hn::LoadU(kFloats, samples) + hn::IfThenElseZero(firstLanes(count), frames), samples);
}

HWY_INLINE void fillMono(float value, float* samples, int frames) {
  for (int i = 0; i < frames; i += kLanes) storeMono(splat(value), samples + i);
}

/// Copies a signal that all voices share into every lane.
HWY_INLINE Signal spread(Signal mono, int frames, float* rows) {
  store(splat(*mono.rows), rows);
  if (mono.steady()) return {rows, 0};
  for (int i = 1; i < frames; ++i) store(splat(mono.rows[i]), rows, i);
  return {rows, kLanes};
}

/// `sum` plus source times depth for each tap. The result may be in `room`.
HWY_INLINE Signal addBusTaps(Signal sum, std::span<const BusTap> taps, Frame first, Frame end,
                             MonoSlice& room) {
  for (const BusTap& tap : taps) {
    const Signal depth = tap.depth->read(first, end);
    const Signal source = tap.isLate ? tap.bus->readLate(first) : tap.bus->read(first);
    if (isAlwaysMono(depth, 0)) continue;
    if (isAlwaysMono(depth, 1) && isAlwaysMono(sum, 0)) {
      sum = source;
      continue;
    }
    const bool steady = sum.steady() && source.steady() && depth.steady();
    const MonoReader sources(source);
    const MonoReader depths(depth);
    const MonoReader sums(sum);
    for (int i = 0; i < (steady ? 1 : end - first); i += kLanes) {
      storeMono(hn::MulAdd(sources.from(i), depths.from(i), sums.from(i)), room.data() + i);
    }
    sum = {room.data(), steady ? 0 : 1};
  }
  return sum;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
