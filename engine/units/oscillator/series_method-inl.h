// The waveforms from a band-limited Fourier series, however that is summed. A pulse is the
// difference of two saws, and a triangle that of two parabolas (Stilson 2006, section 4.3).
#if defined(POLEBANK_UNITS_OSCILLATOR_SERIES_METHOD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_SERIES_METHOD_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_SERIES_METHOD_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_SERIES_METHOD_INL_H
#endif

#include "engine/units/oscillator/method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class SeriesMethod : public Method {
 public:
  explicit SeriesMethod(const Options& options) : Method({.stateRows = 1}), wave_(options.wave) {}

  void render(const Controls& controls, float* state, float* out) const noexcept final {
    Rows phases;
    Rows later;
    advancePhase(controls, state, phases);
    sum(controls, phases, out);
    if (hasWidth(wave_)) {
      delayByWidth(controls, phases);
      sum(controls, phases, later.data());
    }
    if (wave_ == Wave::kSaw) return;
    for (int i = 0; i < controls.frames; ++i) {
      const Vec pace = hn::Abs(load(controls.step, i));
      if (wave_ == Wave::kImpulse) {
        store(hn::MulAdd(load(out, i), pace, pace), out, i);
      } else {
        store(combine(load(later.data(), i) - load(out, i), pace, load(controls.width, i)), out, i);
      }
    }
  }

 private:
  /// Writes the value of `Options::series` at each of `phases`.
  virtual void sum(const Controls& controls, const Rows& phases, float* out) const noexcept = 0;

  [[nodiscard]] HWY_INLINE Vec combine(Vec difference, Vec pace, Vec width) const {
    if (wave_ == Wave::kPulse) return difference + meanOf(width);
    if (wave_ == Wave::kTriangle) return difference / (width * (splat(1) - width));
    return hn::Neg(difference * pace);
  }

  Wave wave_;
};

/// Fades a harmonic out between the audible band and Nyquist, so that none pops in or out.
class HarmonicFade {
 public:
  explicit HarmonicFade(const Band& band)
      : top_(static_cast<float>(band.top)),
        steepness_(static_cast<float>(1 / (band.top - band.audible))) {}

  [[nodiscard]] HWY_INLINE Vec levelAt(Vec cyclesPerFrame) const {
    return smoothStep((splat(top_) - hn::Abs(cyclesPerFrame)) * splat(steepness_));
  }

  /// How many harmonics any sounding lane has in this run, up to `most`.
  [[nodiscard]] HWY_INLINE int count(const Controls& controls, int most) const {
    Vec slowest = splat(1);
    for (int i = 0; i < (controls.step.steady() ? 1 : controls.frames); ++i) {
      slowest = hn::Min(slowest, hn::Abs(load(controls.step, i)));
    }
    // The margin is for rounding: one harmonic too many adds exactly nothing.
    const float count = largestOf(splat(top_ * 1.0001F) / slowest, controls.sounding);
    return count < static_cast<float>(most) ? static_cast<int>(count) : most;
  }

 private:
  float top_;
  float steepness_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
