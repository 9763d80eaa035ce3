// Where in its cycle an oscillator begins.
#if defined(POLEBANK_UNITS_START_PHASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_START_PHASE_INL_H
#undef POLEBANK_UNITS_START_PHASE_INL_H
#else
#define POLEBANK_UNITS_START_PHASE_INL_H
#endif

#include "engine/units/kernel-inl.h"
#include "engine/units/start_setting.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Cycles, from 0 to 1, to add to a new note's first phase. `step` is in cycles a frame.
///
/// A scattered voice begins as if all its oscillators had been running for some random time. So it
/// differs from the other voices of its unison, while its own oscillators still agree.
template <class Self>
HWY_NOINLINE Vec startShift(const Run& run, bool isRandom, Vec step, float rate) {
  const auto fraction = [](Words stream) { return toCycles(scramble(stream)); };
  if (isRandom) return fraction(streamsOf<Self>(run));
  const Vec seconds = gatherRow(run.segments, [&](const Segment& each) {
    return fraction(streamOf(each.voices->serial.data(), 1)) * load(each.voices->scatter.data());
  });
  const Vec cycles = seconds * step * splat(rate);
  return cycles - hn::Floor(cycles);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
