// What the UGens that feed back share.
#if defined(POLEBANK_UGENS_FILTERS_FEEDBACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_FILTERS_FEEDBACK_INL_H
#undef POLEBANK_UGENS_FILTERS_FEEDBACK_INL_H
#else
#define POLEBANK_UGENS_FILTERS_FEEDBACK_INL_H
#endif

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// For state, at the end of a slice. What has died away becomes 0, so that it can be skipped, and
/// so does what has blown up or is not a number, so that the UGen recovers.
HWY_INLINE Vec flushed(Vec state) {
  const Vec size = hn::Abs(state);
  return hn::IfThenElseZero(hn::And(size > splat(1e-15F), size < splat(1e15F)), state);
}

HWY_INLINE bool isSilent(const UgenRun& run, Signal signal) {
  return signal.steady() && !anyActive(run, hn::Not(load(signal.rows) == zero()));
}

/// Whether any of `count` inputs, from `input` on, differs from its row in `seen`, which is then
/// brought up to date.
HWY_INLINE bool noteChanges(const UgenRun& run, int input, int count, float* seen) {
  Words differences = hn::Zero(kWords);
  for (int i = 0; i < count; ++i) {
    const Vec now = first(run, input + i);
    differences = differences | (hn::BitCast(kWords, now) ^ loadWords(seen, i));
    store(now, seen, i);
  }
  return anyActive(run, hn::Not(hn::RebindMask(kFloats, differences == hn::Zero(kWords))));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
