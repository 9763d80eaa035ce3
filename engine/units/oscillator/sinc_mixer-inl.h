// Adds a windowed sinc, or its integral, for each edge to the frames to come. Overlapping edges
// just add up, so no list of them is kept.
#if defined(POLEBANK_UNITS_OSCILLATOR_SINC_MIXER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_SINC_MIXER_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_SINC_MIXER_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_SINC_MIXER_INL_H
#endif

#include "engine/dsp/sinc_design.h"
#include "engine/units/oscillator/tracer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class SincMixer {
 public:
  /// `state` has a row for each tap: what earlier runs have left for the frames from now on.
  HWY_INLINE SincMixer(const SincDesign& design, const float* state, int frames)
      : design_(design), frames_(frames) {
    for (int i = 0; i < design.taps; ++i) store(load(state, i), sums(), i);
    for (int i = 0; i < frames; ++i) store(zero(), sums(), design.taps + i);
  }

  HWY_INLINE void addEdge(int frame, EdgeKind kind, Vec age, Vec amount) {
    const Vec x = age - splat(0.5F);
    for (const SincDesign::Polynomial& tap : design_.residuals[static_cast<std::size_t>(kind)]) {
      add(frame++, amount, evaluate(tap, x));
    }
  }

  HWY_INLINE void addBendOnFrame(int frame, Vec amount) {
    for (const float tap : design_.bendOnFrame) add(frame++, amount, splat(tap));
  }

  /// Something that needs no filtering, only the filter's delay.
  HWY_INLINE void addLate(int frame, Vec value) { add(frame + design_.latency, value, splat(1)); }

  HWY_INLINE void finish(float* state, float* out) {
    for (int i = 0; i < frames_; ++i) store(load(sums(), i), out, i);
    for (int i = 0; i < design_.taps; ++i) store(load(sums(), frames_ + i), state, i);
  }

 private:
  HWY_INLINE float* sums() { return sums_.data(); }

  HWY_INLINE void add(int frame, Vec amount, Vec value) {
    store(hn::MulAdd(amount, value, load(sums(), frame)), sums(), frame);
  }

  alignas(kVectorAlignment) std::array<float, (kSliceFrames + SincDesign::kMaxTaps) * kLanes> sums_;
  const SincDesign& design_;
  int frames_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
