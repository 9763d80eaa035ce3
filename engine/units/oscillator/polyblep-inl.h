// Välimäki and Huovilainen's polyBLEP (Stilson 2006, section 4.5.1). Its filter is a triangle two
// frames wide, so an edge changes only the frame before it and the frame after, each by one power.
#if defined(POLEBANK_UNITS_OSCILLATOR_POLYBLEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_POLYBLEP_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_POLYBLEP_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_POLYBLEP_INL_H
#endif

#include "engine/units/oscillator/tracer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class PolyBlep final : public Method {
 public:
  explicit PolyBlep(const Options& options)
      : Method({.stateRows = kTracerRows + 1, .latency = 1, .passesNyquist = true}),
        wave_(options.wave) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Trace trace;
    traceWave(wave_, controls, 0, state, trace);
    Vec before = load(state, kTracerRows);
    const Edge* edge = trace.edges.begin();
    for (int i = 0; i < controls.frames; ++i) {
      Vec after = load(trace.values.data(), i);
      if (i < trace.bentFrames)
        before = hn::MulAdd(load(trace.bends.data(), i), splat(1.0F / 6), before);
      for (; edge != trace.edges.end() && edge->frame == i; ++edge) {
        const Vec early = edge->age;
        const Vec late = splat(1) - early;
        if (edge->kind == EdgeKind::kStep) {
          const Vec half = edge->amount * splat(0.5F);
          before = hn::MulAdd(half, early * early, before);
          after = hn::NegMulAdd(half, late * late, after);
        } else {
          const Vec sixth = edge->amount * splat(1.0F / 6);
          before = hn::MulAdd(sixth, early * early * early, before);
          after = hn::MulAdd(sixth, late * late * late, after);
        }
      }
      store(before, out, i);
      before = after;
    }
    store(before, state, kTracerRows);
  }

 private:
  Wave wave_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
