// The waveforms from an impulse train that has a closed form (Stilson 2006, 4.4.1 and 4.4.2): the
// train itself, the difference of two, and the integrals of those.
#if defined(POLEBANK_UNITS_OSCILLATOR_TRAIN_METHOD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_TRAIN_METHOD_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_TRAIN_METHOD_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_TRAIN_METHOD_INL_H
#endif

#include "engine/units/oscillator/integrator-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class TrainMethod : public Method {
 public:
  explicit TrainMethod(const Options& options)
      : Method({.stateRows = kIntegratorRow + Integrator::kRows}),
        wave_(options.wave),
        top_(static_cast<float>(Band(options.rate).top)),
        inaudible_(top_ - static_cast<float>(Band(options.rate).audible)) {}

  void render(const Controls& controls, float* state, float* out) const noexcept final {
    Rows phases;
    advancePhase(controls, state + kPhaseRow * kLanes, phases);
    if (wave_ == Wave::kImpulse || wave_ == Wave::kBipolar) {
      renderImpulses(controls, phases, out);
    } else {
      renderIntegral(controls, phases, state, out);
    }
  }

 protected:
  struct Harmonics {
    Vec whole;  ///< how many there are at full level
    Vec top;    ///< the level of the next, which fades in so that it does not pop
  };

  [[nodiscard]] HWY_INLINE Harmonics harmonicsAt(Vec step) const {
    const Vec pace = hn::Max(hn::Abs(step), splat(0x1p-16F));
    const Vec fading = hn::Min(pace, splat(inaudible_));
    const Vec whole = hn::Floor((splat(top_) - fading) / pace);
    return {whole, smoothStep(hn::NegMulAdd(whole + splat(1), pace, splat(top_)) / fading)};
  }

  /// Half of a phase that runs from -1/2 to 1/2. It is never quite 0, so it can be divided by.
  HWY_INLINE static Words halve(Words phase) {
    return hn::BitCast(kWords, hn::ShiftRight<1>(hn::BitCast(kInts, phase))) | hn::Set(kWords, 1);
  }

  /// Multiplying a phase by this wraps exactly, however many harmonics there are.
  HWY_INLINE static Words toWords(Vec whole) {
    return hn::BitCast(kWords, hn::ConvertTo(kInts, whole));
  }

 private:
  static constexpr int kPhaseRow = 0;
  static constexpr int kWidthRow = 1;
  static constexpr int kIntegratorRow = 2;

  /// Writes 1 + 2 (cos p + rolloff cos 2p + ...) at each phase p: a train of area 1 a cycle.
  virtual void train(const Controls& controls, const Rows& phases, float* out) const noexcept = 0;

  void renderImpulses(const Controls& controls, Rows& phases, float* out) const {
    train(controls, phases, out);
    if (wave_ == Wave::kBipolar) {
      Rows later;
      delayByWidth(controls, phases);
      train(controls, phases, later.data());
      for (int i = 0; i < controls.frames; ++i) store(load(out, i) - load(later.data(), i), out, i);
    }
    for (int i = 0; i < controls.frames; ++i) {
      store(load(out, i) * hn::Abs(load(controls.step, i)), out, i);
    }
  }

  /// Each train is taken at the middle of the frame, times the distance that its phase travels.
  void renderIntegral(const Controls& controls, Rows& phases, float* state, float* out) const {
    if (any(controls.isNew)) startSums(controls, state);
    const int frames = controls.frames;
    for (int i = 0; i < frames; ++i) {
      const Words half = toPhase(load(controls.step, i) * splat(0.5F));
      storeWords(loadWords(phases.data(), i) + half, phases.data(), i);
    }
    train(controls, phases, out);
    Rows widths;
    if (wave_ == Wave::kSaw) {
      for (int i = 0; i < frames; ++i) {
        store((splat(1) - load(out, i)) * splat(2) * load(controls.step, i), out, i);
      }
    } else {
      subtractFallingEdges(controls, phases, state, widths, out);
    }
    Integrator::run(wave_, frames, controls.step, {widths.data(), kLanes},
                    state + kIntegratorRow * kLanes, out);
  }

  /// An edge that moved any faster would be missed between two frames, so the width takes at least
  /// a cycle to cross its range.
  void subtractFallingEdges(const Controls& controls, Rows& phases, float* state, Rows& widths,
                            float* out) const {
    Rows travels;
    Vec width = load(state, kWidthRow);
    for (int i = 0; i < controls.frames; ++i) {
      const Vec step = load(controls.step, i);
      const Vec reach = hn::Abs(step) * splat(0.875F);
      const Vec next = hn::Min(hn::Max(load(controls.width, i), width - reach), width + reach);
      const Words middle = wholeCycleToPhase((width + next) * splat(0.5F));
      storeWords(loadWords(phases.data(), i) - middle, phases.data(), i);
      store(step - (next - width), travels.data(), i);
      store(width = next, widths.data(), i);
    }
    store(width, state, kWidthRow);
    Rows falling;
    train(controls, phases, falling.data());
    for (int i = 0; i < controls.frames; ++i) {
      const Vec fall = load(falling.data(), i) * load(travels.data(), i);
      store(hn::MulSub(load(out, i), load(controls.step, i), fall) * splat(2), out, i);
    }
  }

  /// Gives a new note's integrators what they would hold had it always been playing. A saw starts
  /// where its sum is 0 anyway.
  void startSums(const Controls& controls, float* state) const {
    constexpr float kMostTerms = 1'024;
    if (wave_ == Wave::kSaw) return;
    const Vec width = load(controls.width, 0);
    const Vec step = load(controls.step, 0);
    const Vec pace = hn::Max(hn::Abs(step), splat(1e-9F));
    const Harmonics harmonics = harmonicsAt(step);
    const auto terms =
        static_cast<int>(std::min(kMostTerms, largestOf(harmonics.whole, controls.isNew) + 1));
    Vec swing = zero();
    Vec level = splat(2) * pace;
    for (int term = 1; term <= terms; ++term) {
      const Vec k = splat(static_cast<float>(term));
      const Vec edges = sine(k * controls.firstPhase) - sine(k * (controls.firstPhase - width));
      const Vec weight = hn::IfThenElse(k > harmonics.whole, harmonics.top, splat(1));
      const Vec sum = level * weight * edges / sine(k * pace * splat(0.5F));
      swing = swing + hn::IfThenElseZero(k <= harmonics.whole + splat(1), sum);
      level = level * load(controls.rolloff, 0);
    }
    const auto start = [&](int row, Vec value) {
      store(hn::IfThenElse(controls.isNew, value, load(state, row)), state, row);
    };
    start(kWidthRow, width);
    start(kIntegratorRow + Integrator::kSum, swing + meanOf(width));
    if (wave_ != Wave::kTriangle) return;
    start(kIntegratorRow + Integrator::kRamp,
          swing * step / (splat(2) * width * (splat(1) - width)));
  }

  Wave wave_;
  float top_;
  float inaudible_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
