// For what happens now and then, in some lanes and not in others.
#if defined(POLEBANK_UGENS_NOISE_EVENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_NOISE_EVENTS_INL_H
#undef POLEBANK_UGENS_NOISE_EVENTS_INL_H
#else
#define POLEBANK_UGENS_NOISE_EVENTS_INL_H
#endif

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Where a trigger has gone above zero. It keeps the trigger in `last`.
HWY_INLINE Mask hasRisen(Vec& last, Vec trigger) {
  const Mask rises = hn::AndNot(last > zero(), trigger > zero());
  last = trigger;
  return rises;
}

/// Changes some lanes of a row of state.
HWY_INLINE void setRow(const UgenRun& run, int row, Mask lanes, Vec value) {
  store(hn::IfThenElse(lanes, value, load(run.state, row)), run.state, row);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
