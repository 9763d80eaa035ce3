// Brandt's band-limited step (Stilson 2006, section 4.5.1): the naive waveform, plus at each edge
// what a filtered step has more than a plain one. With a symmetric sinc it is BLEP, which keeps the
// shape and comes half a window late; with the minimum-phase one it is minBLEP, which comes at
// once.
#if defined(POLEBANK_UNITS_OSCILLATOR_BLEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_BLEP_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_BLEP_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_BLEP_INL_H
#endif

#include "engine/units/oscillator/sinc_mixer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Blep final : public Method {
 public:
  explicit Blep(const Options& options) : Blep(options.wave, designSinc(options.sinc)) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Trace trace;
    traceWave(wave_, controls, design_->lag, state, trace);
    SincMixer mixer(*design_, state + kTracerRows * kLanes, controls.frames);
    const Edge* edge = trace.edges.begin();
    for (int i = 0; i < controls.frames; ++i) {
      if (i < trace.bentFrames) mixer.addBendOnFrame(i, load(trace.bends.data(), i));
      for (; edge != trace.edges.end() && edge->frame == i; ++edge) {
        mixer.addEdge(i, edge->kind, edge->age, edge->amount);
      }
      mixer.addLate(i, load(trace.values.data(), i));
    }
    mixer.finish(state + kTracerRows * kLanes, out);
  }

 private:
  Blep(Wave wave, std::shared_ptr<const SincDesign> design)
      : Method({.stateRows = kTracerRows + design->taps,
                .latency = design->latency,
                .passesNyquist = true}),
        wave_(wave),
        design_(std::move(design)) {}

  Wave wave_;
  std::shared_ptr<const SincDesign> design_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
