// From a sine's inputs, in Hz and radians, to its phase and its value.
#if defined(POLEBANK_UGENS_OSCILLATORS_SINE_PHASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_OSCILLATORS_SINE_PHASE_INL_H
#undef POLEBANK_UGENS_OSCILLATORS_SINE_PHASE_INL_H
#else
#define POLEBANK_UGENS_OSCILLATORS_SINE_PHASE_INL_H
#endif

#include <array>
#include <cstdint>
#include <numbers>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr float kCyclesPerRadian = std::numbers::inv_pi / 2;

/// Any number of cycles.
HWY_INLINE Words phaseOf(Vec cycles) {
  return toPhase(cycles - hn::Round(cycles));
}

/// Quicker than `sineOfPhase`, but its error is not smaller near a zero.
HWY_INLINE Vec quickSine(Words phase) {
  constexpr std::uint32_t kQuarter = 1U << 30U;
  return cosineOfPhase(phase - hn::Set(kWords, kQuarter));
}

/// What is too large for scsynth's integers counts as 0 there. Some SynthDefs with deep phase
/// modulation owe their sound to that.
HWY_INLINE Vec within(float reach, Vec x) {
  return hn::IfThenElseZero(hn::Abs(x) < splat(reach), x);
}

inline constexpr float kMostRadians = 8 * std::numbers::pi;

/// From Hz to a step of phase. Like scsynth it keeps 29 bits and drops the rest, so that sines
/// which are nearly in tune beat and drift just as they do there.
class SineTuning {
 public:
  explicit SineTuning(const UgenSetup& setup)
      : scale_((1 << kBits) / setup.sampleRate()),
        highest_(static_cast<float>(kMostCycles * setup.sampleRate())) {}

  [[nodiscard]] HWY_INLINE Words quickStep(Vec hertz) const {
    const Vec scaled = within(highest_, hertz) * splat(static_cast<float>(scale_));
    return widen(hn::ConvertTo(kInts, scaled));
  }

  [[nodiscard]] HWY_INLINE Words exactStep(Vec hertz) const {
    alignas(kVectorAlignment) std::array<float, kLanes> held;
    alignas(kVectorAlignment) std::array<std::int32_t, kLanes> steps;
    store(within(highest_, hertz), held.data());
    for (int lane = 0; lane < kLanes; ++lane) {
      steps[lane] = static_cast<std::int32_t>(held[lane] * scale_);
    }
    return widen(hn::Load(kInts, steps.data()));
  }

 private:
  static constexpr int kBits = 29;
  static constexpr double kMostCycles = 3.999'999;  ///< in a frame, for those bits to fit

  HWY_INLINE static Words widen(Ints step) {
    return hn::ShiftLeft<32 - kBits>(hn::BitCast(kWords, step));
  }

  double scale_;
  float highest_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
