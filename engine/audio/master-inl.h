// The last thing that happens to the sound.
#if defined(POLEBANK_AUDIO_MASTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_MASTER_INL_H
#undef POLEBANK_AUDIO_MASTER_INL_H
#else
#define POLEBANK_AUDIO_MASTER_INL_H
#endif

#include <numbers>

#include "engine/audio/mono-inl.h"
#include "engine/audio/render_plan.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Clipping is the only limiter that has no latency and leaves every lesser sample untouched.
inline int master(const DeviceMix& mix, int channels, Signal volume, Signal fade, int frames,
                  float* out) {
  constexpr float kHalfPower = std::numbers::sqrt2_v<float> / 2;
  const auto framesOf = [&mix](int channel, int frame) {
    return mix.used[channel] ? hn::LoadU(kFloats, mix.channels[channel].data() + frame) : zero();
  };
  const MonoReader volumes(volume);
  const MonoReader fades(fade);
  const int paired = channels == 2 ? frames - frames % int{kLanes} : 0;  // go out as whole vectors
  std::size_t clipped = 0;
  std::array<MonoSlice, 2> sides;
  for (int channel = 0; channel < channels; ++channel) {
    MonoSlice& samples = sides[channel % 2];
    for (int i = 0; i < frames; i += kLanes) {
      Vec sample = framesOf(channel, i);
      if (channels == 1) sample = (sample + framesOf(1, i)) * splat(kHalfPower);
      sample = sample * volumes.from(i);
      const Vec limited = clamp(sample, -1, 1);
      const Mask counts = firstLanes(frames - i);
      clipped += hn::CountTrue(kFloats, hn::And(counts, limited != sample));
      storeMono(limited * fades.from(i), samples.data() + i);
    }
#pragma GCC unroll 4
    for (int i = paired; i < frames; ++i) out[i * channels + channel] = samples[i];
  }
  for (int i = 0; i < paired; i += kLanes) {
    hn::StoreInterleaved2(hn::LoadU(kFloats, &sides[0][i]), hn::LoadU(kFloats, &sides[1][i]),
                          kFloats, out + 2 * i);
  }
  return static_cast<int>(clipped);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
