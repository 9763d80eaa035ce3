// Välimäki's differentiated parabolic wave (Stilson 2006, section 4.2.6). A waveform's integral
// aliases less than it does, and taking differences afterwards lifts only the high aliases again.
// It is the cheapest method, and the roughest.
#if defined(POLEBANK_UNITS_OSCILLATOR_DPW_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_DPW_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_DPW_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_DPW_INL_H
#endif

#include "engine/units/oscillator/method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class Dpw final : public Method {
 public:
  explicit Dpw(const Options& options)
      : Method({.stateRows = 2, .passesNyquist = true}), wave_(options.wave) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Words phase = controls.startPhase(loadWords(state, kPhaseRow));
    Vec earlierWidth =
        hn::IfThenElse(controls.isNew, load(controls.width, 0), load(state, kWidthRow));
    for (int i = 0; i < controls.frames; ++i) {
      const Vec step = load(controls.step, i);
      const Vec width = load(controls.width, i);
      const Words next = phase + toPhase(step);
      if (wave_ == Wave::kSaw) {
        store(saw(phase, next), out, i);
      } else if (wave_ == Wave::kTriangle) {
        store(triangle(toCycles(phase), toCycles(next), step, width), out, i);
      } else {
        const Vec later =
            saw(phase - wholeCycleToPhase(earlierWidth), next - wholeCycleToPhase(width));
        store(later - saw(phase, next) + meanOf(width), out, i);
      }
      phase = next;
      earlierWidth = width;
    }
    storeWords(phase, state, kPhaseRow);
    store(earlierWidth, state, kWidthRow);
  }

 private:
  enum Row : std::uint8_t { kPhaseRow, kWidthRow };

  /// At under 3 Hz the difference drowns in rounding, and the naive wave is clean enough.
  HWY_INLINE static Vec differentiate(Vec difference, Vec travel, Vec naive) {
    return hn::IfThenElse(hn::Abs(travel) > splat(0x1p-14F), difference / travel, naive);
  }

  HWY_INLINE static Vec saw(Words from, Words to) {
    const Vec before = toCycles(from) - splat(0.5F);
    const Vec after = toCycles(to) - splat(0.5F);
    return differentiate((after - before) * (after + before), toSignedCycles(to - from),
                         after + after);
  }

  HWY_INLINE static Vec triangle(Vec from, Vec to, Vec step, Vec width) {
    const Vec rise = splat(1) / width;
    const Vec fall = splat(1) / (width - splat(1));
    const auto halfSlope = [&](Vec phase) { return hn::IfThenElse(phase < width, rise, fall); };
    const auto parabola = [&](Vec phase) {
      return (phase - width) * hn::MulAdd(phase - width, halfSlope(phase), splat(1));
    };
    const Vec naive = hn::MulAdd(to - width, splat(2) * halfSlope(to), splat(1));
    return differentiate(parabola(to) - parabola(from), step, naive);
  }

  Wave wave_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
