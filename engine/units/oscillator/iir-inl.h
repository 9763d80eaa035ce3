// Schouten's method: each edge of the waveform rings in a bank of damped oscillators.
#if defined(POLEBANK_UNITS_OSCILLATOR_IIR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_IIR_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_IIR_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_IIR_INL_H
#endif

#include "engine/units/oscillator/bank-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Iir final : public Method {
 public:
  explicit Iir(const Options& options) : Iir(options.wave, designBank(options.bank)) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Trace trace;
    traceWave(wave_, controls, design_->lag, state, trace);
    bank_(*design_, trace, state + kTracerRows * kLanes, controls.frames, out);
  }

 private:
  Iir(Wave wave, std::shared_ptr<const BankDesign> design)
      : Method({.stateRows = kTracerRows + design->states()}),
        wave_(wave),
        design_(std::move(design)),
        bank_(bankWith(design_->pairs)) {}

  Wave wave_;
  std::shared_ptr<const BankDesign> design_;
  BankFunction bank_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
