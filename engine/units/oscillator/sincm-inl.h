// The periodic sinc, sin(M p / 2) / sin(p / 2), which is a train with (M - 1) / 2 level harmonics
// (Stilson 2006, equation 4.19). It is exact for a steady tone, and assumes that every tone is one.
#if defined(POLEBANK_UNITS_OSCILLATOR_SINCM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_SINCM_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_SINCM_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_SINCM_INL_H
#endif

#include "engine/units/oscillator/train_method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class SincM final : public TrainMethod {
 public:
  using TrainMethod::TrainMethod;

 private:
  void train(const Controls& controls, const Rows& phases, float* out) const noexcept override {
    const Words one = hn::Set(kWords, 1);
    Harmonics harmonics = harmonicsAt(load(controls.step, 0));
    for (int i = 0; i < controls.frames; ++i) {
      if (i > 0 && !controls.step.steady()) harmonics = harmonicsAt(load(controls.step, i));
      const Words half = halve(loadWords(phases.data(), i));
      const Words m = hn::ShiftLeft<1>(toWords(harmonics.whole)) + one;
      const Vec sinc = sineOfPhase(half * m) / sineOfPhase(half);
      store(hn::MulAdd(splat(2) * harmonics.top, cosineOfPhase(half * (m + one)), sinc), out, i);
    }
  }
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
