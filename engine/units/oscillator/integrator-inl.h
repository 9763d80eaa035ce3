// Turns impulse trains into a saw, a pulse or a triangle (Stilson 2006, sections 4.3.2 and 4.3.3).
//
// An integrator keeps every error for ever, so these leak toward the waveform's known mean. The
// leak is variable: modulation, which is what causes errors, raises it, and it then sinks back. It
// is counted in cycles, not frames, so that the shape is the same at every pitch.
#if defined(POLEBANK_UNITS_OSCILLATOR_INTEGRATOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_INTEGRATOR_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_INTEGRATOR_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_INTEGRATOR_INL_H
#endif

#include "engine/units/oscillator/method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Integrator {
 public:
  enum Row : std::uint8_t {
    kSum,   ///< of the impulses: the saw or the pulse
    kRamp,  ///< of the pulse: the triangle
    kUnrest,
    kLastStep,
    kLastWidth,
    kLastOut,
    kOutBefore,
    kRows
  };

  /// `rows` holds the slope of the saw or the pulse, and is given the waveform.
  static void run(Wave wave, int frames, Signal steps, Signal widths, float* state, float* rows) {
    std::array<Vec, kRows> s;
    for (int row = 0; row < kRows; ++row) s[row] = load(state, row);
    for (int i = 0; i < frames; ++i) {
      const Vec step = load(steps, i);
      const Vec width = wave == Wave::kSaw ? splat(0.5F) : load(widths, i);
      const Vec leak =
          stir(s, step, width) + splat(wave == Wave::kTriangle ? kLeakOfTwo : kLeakOfOne);
      s[kSum] = clamp(s[kSum] + load(rows, i), -kSumLimit, kSumLimit);
      const Vec swing = s[kSum] - meanOf(width);

      // A running sum is 3 dB too bright at the top. An eighth of the frame before corrects that,
      // as in Al-Alaoui's integrator; the triangle has been through two sums.
      if (wave == Wave::kTriangle) {
        integrateTwice(s, swing, step, width, leak);
        const Vec past = hn::MulAdd(s[kLastOut], splat(14), s[kOutBefore]);
        store(hn::MulAdd(s[kRamp], splat(49), past) * splat(1.0F / 64), rows, i);
        s[kOutBefore] = s[kLastOut];
        s[kLastOut] = s[kRamp];
      } else {
        s[kSum] = hn::NegMulAdd(leak * hn::Abs(step), swing, s[kSum]);
        store(hn::MulAdd(s[kSum], splat(7), s[kLastOut]) * splat(1.0F / 8), rows, i);
        s[kLastOut] = s[kSum];
      }
    }
    for (int row = 0; row < kRows; ++row) store(s[row], state, row);
  }

 private:
  // Parts of the error a cycle. Two sums magnify rounding by the square of the leak's slowness.
  static constexpr float kLeakOfOne = 1.0F / 16;
  static constexpr float kLeakOfTwo = 1.0F / 4;
  static constexpr float kCalmingCycles = 4;

  // No waveform gets this far, so anything beyond is error, and is better clipped than heard.
  static constexpr float kSumLimit = 2.25F;
  static constexpr float kRampLimit = 1.5F;

  /// Returns what modulation adds to the leak.
  HWY_INLINE static Vec stir(std::array<Vec, kRows>& s, Vec step, Vec width) {
    const Vec pace = hn::Abs(step);
    const Vec retuning =
        hn::Abs(step - s[kLastStep]) / (pace + hn::Abs(s[kLastStep]) + splat(1e-9F));
    const Vec change = hn::MulAdd(hn::Abs(width - s[kLastWidth]), splat(0.25F), retuning);
    const Vec calmed = hn::NegMulAdd(pace * splat(1 / kCalmingCycles), s[kUnrest], s[kUnrest]);
    s[kUnrest] = hn::Min(hn::MulAdd(change, splat(0.5F), calmed), splat(0.5F));
    s[kLastStep] = step;
    s[kLastWidth] = width;
    return s[kUnrest];
  }

  /// Both leaks are taken from the triangle. While they are steady that is the same as one leaky
  /// integrator after another, and when they change it does not leave a bump.
  HWY_INLINE static void integrateTwice(std::array<Vec, kRows>& s, Vec swing, Vec step, Vec width,
                                        Vec leak) {
    const Vec shape = width * (splat(1) - width);
    const Vec leaked = hn::NegMulAdd(splat(2) * leak * hn::Abs(step), s[kRamp], s[kRamp]);
    const Vec free = hn::MulAdd(swing, step / shape, leaked);
    s[kRamp] = clamp(free, -kRampLimit, kRampLimit);
    // What pushes it past its limit is an error in the pulse, so it is taken out of the pulse.
    const Vec excess = free - s[kRamp];
    const Vec correction = hn::MulAdd(leak * leak * hn::Abs(step), s[kRamp], splat(2) * excess);
    s[kSum] = hn::NegMulAdd(correction, hn::CopySign(shape, step), s[kSum]);
    s[kUnrest] = s[kUnrest] + hn::Abs(excess);
  }
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
