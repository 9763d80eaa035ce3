// What nearly every kernel needs.
#if defined(POLEBANK_UNITS_KERNEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_KERNEL_INL_H
#undef POLEBANK_UNITS_KERNEL_INL_H
#else
#define POLEBANK_UNITS_KERNEL_INL_H
#endif

#include "engine/simd/math-inl.h"
#include "engine/simd/random-inl.h"
#include "engine/units/segment-inl.h"
#include "engine/units/unit_type.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

HWY_INLINE Vec clamp(Vec value, Range range) {
  return clamp(value, range.low, range.high);
}

/// Writes `function` of `inputs` to an output, which is steady if they all are.
template <class Function, class... Signals>
HWY_INLINE void mapTo(Output& output, int frames, Function function, Signals... inputs) {
  if (output.wanted) output.steady = map(output.rows, frames, function, inputs...).steady();
}

/// The function for `mapTo` that passes its input on.
struct Unchanged {
  HWY_INLINE Vec operator()(Vec value) const { return value; }
};

/// For a kernel that plays other nodes of its unit: that of one segment.
template <class Self>
HWY_INLINE const Self& kernelOf(const Segment& segment) {
  return static_cast<const Self&>(*segment.kernel);
}

/// Names a random sequence for each lane, from its note and from its own kernel's `seed()`.
template <class Self>
HWY_INLINE Words streamsOf(const Run& run) {
  return hn::BitCast(kWords, gatherRow(run.segments, [](const Segment& each) {
                       return hn::BitCast(kFloats, streamOf(each.voices->serial.data(),
                                                            kernelOf<Self>(each).seed()));
                     }));
}

/// Multiplies what a kernel has written by its `amp` input.
HWY_INLINE void amplify(float* rows, int frames, Signal amp) {
  if (isAlways(amp, 1)) return;
  for (int i = 0; i < frames; ++i) store(load(rows, i) * load(amp, i), rows, i);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
