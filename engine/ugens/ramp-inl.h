#if defined(POLEBANK_UGENS_RAMP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_RAMP_INL_H
#undef POLEBANK_UGENS_RAMP_INL_H
#else
#define POLEBANK_UGENS_RAMP_INL_H
#endif

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Writes a line that would reach `to` on the frame after the run. It is steady if it is level.
HWY_INLINE void rampTo(const UgenRun& run, int output, Vec from, Vec to) {
  if (run.frames == 1 || !anyActive(run, hn::Not(from == to))) {
    store(to, run.steady(output));
    return;
  }
  const Vec slope = hn::IfThenZeroElse(from == to, (to - from) * splat(1.0F / kSliceFrames));
  float* const rows = run.moving(output);
  Vec frame = zero();
#pragma GCC unroll 4
  for (int i = 0; i < kSliceFrames; ++i, frame = frame + splat(1)) {
    store(hn::MulAdd(slope, frame, from), rows, i);
  }
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
