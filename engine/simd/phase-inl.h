// Phase as a 32-bit fraction of a cycle. Adding integers loses nothing, so a steady tone is exactly
// periodic; a float accumulator would put a noise floor under every partial.
#if defined(POLEBANK_SIMD_PHASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_SIMD_PHASE_INL_H
#undef POLEBANK_SIMD_PHASE_INL_H
#else
#define POLEBANK_SIMD_PHASE_INL_H
#endif

#include "engine/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr float kFullCycle = 0x1p32F;
inline constexpr float kFastestStep = 0.4999F;

/// Cycles a frame, stopping just short of Nyquist in either direction.
HWY_INLINE Vec cyclesPerFrame(Vec hertz, float rate) {
  return clamp(hertz / splat(rate), -kFastestStep, kFastestStep);
}

/// Up to half a cycle either way, as an amount to add to a phase.
HWY_INLINE Words toPhase(Vec cycles) {
  return hn::BitCast(kWords, hn::NearestInt(cycles * splat(kFullCycle)));
}

/// The same for up to a whole cycle, at the cost of the last bit.
HWY_INLINE Words wholeCycleToPhase(Vec cycles) {
  return hn::ShiftLeft<1>(toPhase(hn::Min(cycles * splat(0.5F), splat(0.5F - 0x1p-25F))));
}

/// From -1/2 to 1/2, and as precise near 0 as a float is.
HWY_INLINE Vec toSignedCycles(Words phase) {
  return hn::ConvertTo(kFloats, hn::BitCast(kInts, phase)) * splat(1 / kFullCycle);
}

HWY_INLINE Vec sineOfPhase(Words phase) {
  return sine(toSignedCycles(phase));
}

HWY_INLINE Vec cosineOfPhase(Words phase) {
  return sineNearZero(splat(0.25F) - hn::Abs(toSignedCycles(phase)));
}

/// From 0 up to, and never, 1: only as many bits are taken as a float holds.
HWY_INLINE Vec toCycles(Words phase) {
  return hn::ConvertTo(kFloats, hn::BitCast(kInts, hn::ShiftRight<8>(phase))) * splat(0x1p-24F);
}

/// What `toCycles` leaves out. A slow phase needs it to place an edge within the frame.
HWY_INLINE Vec restOfCycles(Words phase) {
  const Words rest = phase & hn::Set(kWords, 0xff);
  return hn::ConvertTo(kFloats, hn::BitCast(kInts, rest)) * splat(1 / kFullCycle);
}

/// 1 where a phase that moved by `travel` passed zero going up, -1 going down, else 0.
HWY_INLINE Vec countWraps(Vec from, Vec to, Vec travel) {
  return hn::Round(travel - (to - from));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
