// Stilson's sum of windowed sincs (BLIT-SWS, Stilson 2006, section 4.4.3): one sinc for each
// impulse, wherever modulation has put it. The other waveforms are integrals of the train.
#if defined(POLEBANK_UNITS_OSCILLATOR_BLIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_BLIT_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_BLIT_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_BLIT_INL_H
#endif

#include "engine/units/oscillator/integrator-inl.h"
#include "engine/units/oscillator/sinc_mixer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Blit final : public Method {
 public:
  explicit Blit(const Options& options) : Blit(options.wave, designSinc(options.sinc)) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Trace trace;
    traceWave(wave_ == Wave::kTriangle ? Wave::kPulse : wave_, controls, 0, state, trace);
    float* pending = state + kTracerRows * kLanes;
    float* own = pending + design_->taps * kLanes;
    SincMixer mixer(*design_, pending, controls.frames);
    if (isTrain(wave_)) {
      mixTrain(controls, trace, own, mixer);
      mixer.finish(pending, out);
    } else {
      mixSlope(controls, trace, mixer);
      mixer.finish(pending, out);
      integrate(controls, own, out);
    }
  }

 private:
  static constexpr int kPastAmps = 3;

  static bool isTrain(Wave wave) { return wave == Wave::kImpulse || wave == Wave::kBipolar; }

  Blit(Wave wave, std::shared_ptr<const SincDesign> design)
      : Method({.stateRows = kTracerRows + design->taps +
                             (isTrain(wave) ? kPastAmps : Integrator::kRows + 2 * design->latency),
                .latency = design->latency,
                .passesNyquist = true,
                .appliesAmp = isTrain(wave)}),
        wave_(wave),
        design_(std::move(design)) {}

  /// A new note has no past, so it is taken to have had its first value all along.
  HWY_INLINE static void inventPast(const Controls& controls, Signal signal, float* past,
                                    int frames) {
    if (!any(controls.isNew)) return;
    for (int i = 0; i < frames; ++i) {
      store(hn::IfThenElse(controls.isNew, load(signal, 0), load(past, i)), past, i);
    }
  }

  /// Each impulse is scaled by `amp` as it was at that instant, before it is band-limited, so that
  /// the sidebands are band-limited too (section 4.4.4).
  static void mixTrain(const Controls& controls, const Trace& trace, float* pastAmps,
                       SincMixer& mixer) {
    inventPast(controls, controls.amp, pastAmps, kPastAmps);
    const auto ampAt = [&](int frame) {
      return frame < 0 ? load(pastAmps, kPastAmps + frame) : load(controls.amp, frame);
    };
    for (const Edge& edge : trace.edges) {
      // Newton's backward differences give the cubic through the last four frames.
      std::array<Vec, kPastAmps + 1> d;
      for (int i = 0; i <= kPastAmps; ++i) d[i] = ampAt(edge.frame - i);
      for (int order = 1; order <= kPastAmps; ++order) {
        for (int i = kPastAmps; i >= order; --i) d[i] = d[i - 1] - d[i];
      }
      Vec amp = d[kPastAmps];
      for (int i = kPastAmps - 1; i >= 0; --i) {
        const auto n = static_cast<float>(i);
        amp = hn::MulAdd(amp, (splat(n) - edge.age) * splat(1 / (n + 1)), d[i]);
      }
      mixer.addEdge(edge.frame, EdgeKind::kImpulse, edge.age, edge.amount * amp);
    }
    for (int i = 0; i < kPastAmps; ++i) store(ampAt(controls.frames - kPastAmps + i), pastAmps, i);
  }

  /// The slope of a saw or a pulse has an impulse wherever the wave has a step.
  void mixSlope(const Controls& controls, const Trace& trace, SincMixer& mixer) const {
    if (wave_ == Wave::kTriangle && any(controls.isNew)) {
      // Its pulse sets out from its mean, where the triangle has no slope, and not from 0.
      const Vec mean = hn::IfThenElseZero(controls.isNew, meanOf(load(controls.width, 0)));
      mixer.addEdge(0, EdgeKind::kImpulse, splat(1), hn::Neg(mean));
    }
    const Edge* edge = trace.edges.begin();
    for (int i = 0; i < controls.frames; ++i) {
      for (; edge != trace.edges.end() && edge->frame == i; ++edge) {
        mixer.addEdge(i, EdgeKind::kImpulse, edge->age, edge->amount);
      }
      if (wave_ != Wave::kSaw) continue;
      // A running sum of the sincs is half a frame ahead, so the saw's rise has to be too.
      mixer.addLate(i - 1, load(controls.step, i));
      mixer.addLate(i, load(controls.step, i));
    }
  }

  /// The impulses come out half a window late, so the integrators' controls have to wait as long.
  void integrate(const Controls& controls, float* state, float* out) const {
    const int latency = design_->latency;
    float* pastSteps = state + Integrator::kRows * kLanes;
    float* pastWidths = pastSteps + latency * kLanes;
    if (wave_ == Wave::kTriangle) {
      inventPast(controls, controls.step, pastSteps, latency);
      const Vec mean = meanOf(load(controls.width, 0));
      store(hn::IfThenElse(controls.isNew, mean, load(state, Integrator::kSum)), state,
            Integrator::kSum);
    }
    inventPast(controls, controls.width, pastWidths, latency);
    std::array<Rows, 2> rows;
    Integrator::run(wave_, controls.frames,
                    holdBack(controls.step, controls.frames, pastSteps, latency, rows[0]),
                    holdBack(controls.width, controls.frames, pastWidths, latency, rows[1]), state,
                    out);
  }

  Wave wave_;
  std::shared_ptr<const SincDesign> design_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
