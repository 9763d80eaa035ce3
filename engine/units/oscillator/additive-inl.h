// Additive synthesis (Stilson 2006, section 4.2.5): every harmonic below Nyquist, one by one. It
// cannot alias while the pitch is steady, and its cost doubles with every octave down.
#if defined(POLEBANK_UNITS_OSCILLATOR_ADDITIVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_ADDITIVE_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_ADDITIVE_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_ADDITIVE_INL_H
#endif

#include "engine/units/oscillator/series_method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Additive final : public SeriesMethod {
 public:
  explicit Additive(const Options& options)
      : SeriesMethod(options),
        series_(options.series(pick(options.quality, 128, 512, 2'048))),
        fade_(Band(options.rate)) {}

 private:
  /// With z = e^(2 pi i phase) the sum is a polynomial in z, so Horner's rule needs only one sine
  /// and cosine. Going through all frames for each harmonic leaves no frame waiting for another.
  void sum(const Controls& controls, const Rows& phases, float* out) const noexcept override {
    std::array<Rows, 3> rows;
    float* cosines = rows[0].data();
    float* sines = rows[1].data();
    float* real = series_.isSines ? rows[2].data() : out;
    float* imaginary = series_.isSines ? out : rows[2].data();
    const int frames = controls.frames;
    const Signal step = controls.step;
    for (int i = 0; i < frames; ++i) {
      const Words phase = loadWords(phases.data(), i);
      store(cosineOfPhase(phase), cosines, i);
      store(sineOfPhase(phase), sines, i);
      store(zero(), real, i);
      store(zero(), imaginary, i);
    }
    for (int k = fade_.count(controls, static_cast<int>(series_.amplitudes.size())); k > 0; --k) {
      const Vec amplitude = splat(static_cast<float>(series_.amplitudes[k - 1]));
      const Vec harmonic = splat(static_cast<float>(k));
      Vec level = zero();
      for (int i = 0; i < frames; ++i) {
        if (i == 0 || !step.steady()) level = amplitude * fade_.levelAt(harmonic * load(step, i));
        const Vec x = load(real, i) + level;
        const Vec y = load(imaginary, i);
        const Vec cosine = load(cosines, i);
        const Vec sine = load(sines, i);
        store(hn::MulSub(x, cosine, y * sine), real, i);
        store(hn::MulAdd(x, sine, y * cosine), imaginary, i);
      }
    }
  }

  Series series_;
  HarmonicFade fade_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
