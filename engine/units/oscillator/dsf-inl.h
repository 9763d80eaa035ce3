// Moorer's discrete summation formula (Stilson 2006, equations 4.8 and 4.9). With z = a e^(i p), N
// harmonics that fall by the ratio a add up to the real part of e^(i p) (1 - z^N) / (1 - z).
#if defined(POLEBANK_UNITS_OSCILLATOR_DSF_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_DSF_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_DSF_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_DSF_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include "engine/units/oscillator/train_method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Dsf final : public TrainMethod {
 public:
  using TrainMethod::TrainMethod;

 private:
  struct Complex {
    Vec real;
    Vec imaginary;
  };

  /// 1 - (1 - loss) e^(2 i half), in a form that stays precise where it nearly vanishes. That is at
  /// every impulse, and is why the formula as printed fails in floats.
  HWY_INLINE static Complex oneLess(Vec loss, Words half) {
    const Vec sine = sineOfPhase(half);
    const Vec scaled = splat(2) * (splat(1) - loss) * sine;
    return {hn::MulAdd(scaled, sine, loss), hn::Neg(scaled * cosineOfPhase(half))};
  }

  void train(const Controls& controls, const Rows& phases, float* out) const noexcept override {
    const bool moving = !controls.step.steady() || !controls.rolloff.steady();
    Harmonics harmonics{zero(), zero()};
    Vec loss = zero();       // 1 - a
    Vec wholeLoss = zero();  // 1 - a^N
    for (int i = 0; i < controls.frames; ++i) {
      if (i == 0 || moving) {
        harmonics = harmonicsAt(load(controls.step, i));
        const Vec ratio = hn::Max(load(controls.rolloff, i), splat(1e-7F));
        const Vec exponent = hn::Max(harmonics.whole * hn::Log(kFloats, ratio), splat(-80));
        loss = splat(1) - ratio;
        wholeLoss = hn::Neg(hn::Expm1(kFloats, exponent));
      }
      const Words half = halve(loadWords(phases.data(), i));
      const Complex above = oneLess(wholeLoss, half * toWords(harmonics.whole));
      const Complex below = oneLess(loss, half);
      const Vec size = hn::MulAdd(below.real, below.real, below.imaginary * below.imaginary);

      // The next term of the sum is z^N, and it is the one that fades.
      const Vec real =
          hn::MulAdd(above.real, below.real, above.imaginary * below.imaginary) / size +
          harmonics.top * (splat(1) - above.real);
      const Vec imaginary =
          hn::MulSub(above.imaginary, below.real, above.real * below.imaginary) / size -
          harmonics.top * above.imaginary;
      const Complex turn = oneLess(zero(), half);
      const Vec sum = hn::MulAdd(splat(1) - turn.real, real, turn.imaginary * imaginary);
      store(hn::MulAdd(sum, splat(2), splat(1)), out, i);
    }
  }
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
