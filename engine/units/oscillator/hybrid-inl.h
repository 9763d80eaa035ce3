// The bank for low notes, which have many harmonics and few edges, and summed sines for high ones
// (Schouten 2003, section 2.2; Stilson 2006, section 4.4.3).
//
// Each sine is delayed as the bank would delay it, so the two give the same waveform and a
// cross-fade between them cannot be heard.
#if defined(POLEBANK_UNITS_OSCILLATOR_HYBRID_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_HYBRID_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_HYBRID_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_HYBRID_INL_H
#endif

#include "engine/units/oscillator/bank-inl.h"
#include "engine/units/oscillator/series_method-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class DelayedSines final : public SeriesMethod {
 public:
  DelayedSines(const Options& options, const BankDesign& bank, float lowestStep)
      : SeriesMethod(options),
        series_(options.series(static_cast<int>(Band(options.rate).top / lowestStep) + 1)),
        fade_(Band(options.rate)),
        bank_(bank) {}

 private:
  /// The delay is known only within the pass band, which ends at 1. A corner there would click.
  HWY_INLINE static Vec levelOff(Vec place) {
    constexpr float kRounding = 0.04F;
    const Vec past = clamp(place - splat(1), 0, kRounding);
    return hn::NegMulAdd(past * splat(0.5F / kRounding), past,
                         hn::Min(place, splat(1 + kRounding)));
  }

  void sum(const Controls& controls, const Rows& phases, float* out) const noexcept override {
    const Signal step = controls.step;
    for (int i = 0; i < controls.frames; ++i) store(zero(), out, i);
    for (int k = fade_.count(controls, static_cast<int>(series_.amplitudes.size())); k > 0; --k) {
      const Vec amplitude = splat(static_cast<float>(series_.amplitudes[k - 1]));
      const Words harmonic = hn::Set(kWords, k);
      Vec level = zero();
      Vec shift = zero();
      for (int i = 0; i < controls.frames; ++i) {
        if (i == 0 || !step.steady()) {
          const Vec frequency = splat(static_cast<float>(k)) * load(step, i);
          const Vec place = levelOff(hn::Abs(frequency) * splat(bank_.perPassBand));
          // The tracer takes the phase at the end of a frame, which makes it a frame early.
          const Vec delay = evaluate(bank_.phaseDelay, place) - splat(1);
          level = amplitude * fade_.levelAt(frequency);
          shift = hn::NegMulAdd(frequency, delay, splat(series_.isSines ? 0 : 0.25F));
        }
        const Vec wave = sine(toSignedCycles(loadWords(phases.data(), i) * harmonic) + shift);
        store(hn::MulAdd(level, wave, load(out, i)), out, i);
      }
    }
  }

  Series series_;
  HarmonicFade fade_;
  const BankDesign& bank_;
};

class Hybrid final : public Method {
 public:
  explicit Hybrid(const Options& options) : Hybrid(options, designBank(options.bank)) {}

  void render(const Controls& controls, float* state, float* out) const noexcept override {
    Trace trace;
    if (isAllSines(controls, state)) {
      sines_.render(controls, state + kSinesRow * kLanes, out);
      catchUp(controls, state, trace);
      return;
    }
    traceWave(wave_, controls, design_->lag, state, trace);
    std::array<Rows, 2> rows;
    float* shares = rows[0].data();
    float* sines = rows[1].data();
    float* bankState = state + kBankRow * kLanes;
    const Needs needs = apportion(controls, state, trace, shares);

    if (needs.bank || isRinging(bankState)) {
      bank_(*design_, trace, bankState, controls.frames, out);
    } else {
      for (int i = 0; i < controls.frames; ++i) store(zero(), out, i);
    }
    if (any(needs.sines)) {
      Controls high = controls;
      high.sounding = needs.sines;
      sines_.render(high, state + kSinesRow * kLanes, sines);
      for (int i = 0; i < controls.frames; ++i) {
        const Vec share = smoothStep(load(shares, i));
        store(hn::MulAdd(share, load(sines, i), (splat(1) - share) * load(out, i)), out, i);
      }
    }
    store(load(state, kPhaseRow), state, kSinesRow);
  }

 private:
  enum Row : std::uint8_t { kShareRow = kTracerRows, kSinesRow, kBankRow };

  /// Where the two cost the same; docs/oscillators.md has the measurement.
  static constexpr float kCrossoverHertz = 4'800;

  /// How long the cross-fade takes an octave above. It goes by the distance from the crossover, so
  /// it is quick after a leap and slow in a sweep.
  static constexpr float kFadeFrames = 64;

  /// The bank is fed up to this far above the crossover, so that a sweep finds it already ringing.
  static constexpr float kOverlap = 1.12F;

  static constexpr int kTracedFrames = 2;  ///< all that the tracer remembers

  struct Needs {
    Mask sines;
    bool bank;
  };

  Hybrid(const Options& options, std::shared_ptr<const BankDesign> design)
      : Method({.stateRows = kBankRow + design->states()}),
        wave_(options.wave),
        crossover_(kCrossoverHertz / static_cast<float>(std::max(options.rate, 44'100))),
        design_(std::move(design)),
        bank_(bankWith(design_->pairs)),
        sines_(options, *design_, crossover_) {}

  [[nodiscard]] bool isAllSines(const Controls& controls, const float* state) const {
    const Mask isLow = hn::Abs(load(controls.step, 0)) < splat(kOverlap * crossover_);
    const Mask needsBank = hn::Or(isLow, load(state, kShareRow) < splat(1));
    return controls.frames > kTracedFrames && controls.step.steady() && controls.width.steady() &&
           !any(hn::And(needsBank, controls.sounding)) && !isRinging(state + kBankRow * kLanes);
  }

  /// Leaves the tracer as if it had followed the whole run.
  void catchUp(Controls controls, float* state, Trace& trace) const {
    const Words skipped = hn::Set(kWords, controls.frames - kTracedFrames);
    storeWords(loadWords(state, kPhaseRow) + toPhase(load(controls.step, 0)) * skipped, state,
               kPhaseRow);
    controls.frames = kTracedFrames;
    traceWave(wave_, controls, design_->lag, state, trace);
  }

  /// Writes the sines' share of each frame, and takes out of `trace` what the bank can do without.
  /// That is decided lane by lane, so no voice depends on what others are in its pack.
  Needs apportion(const Controls& controls, float* state, Trace& trace, float* shares) const {
    Vec share = load(state, kShareRow);
    Vec largestShare = zero();
    Vec everFed = zero();
    Edge* edge = trace.edges.begin();
    for (int i = 0; i < controls.frames; ++i) {
      const Vec pace = hn::Abs(load(controls.step, i));
      const Vec change = (pace - splat(crossover_)) * splat(1 / (kFadeFrames * crossover_));
      share = clamp(share + change, 0, 1);
      store(share, shares, i);
      const Mask isNeeded = hn::Or(share < splat(1), pace < splat(kOverlap * crossover_));
      const Vec fed = oneIf(hn::And(isNeeded, controls.sounding));
      largestShare = hn::Max(largestShare, share);
      everFed = hn::Max(everFed, fed);
      if (i < trace.bentFrames) store(load(trace.bends.data(), i) * fed, trace.bends.data(), i);
      for (; edge != trace.edges.end() && edge->frame == i; ++edge)
        edge->amount = edge->amount * fed;
    }
    store(share, state, kShareRow);
    return {hn::And(largestShare > zero(), controls.sounding), any(everFed > zero())};
  }

  [[nodiscard]] bool isRinging(const float* bankState) const {
    Vec size = zero();
    for (int s = 0; s < design_->states(); ++s) size = size + hn::Abs(load(bankState, s));
    return any(size > splat(1e-30F));  // rounding can keep it from ever reaching 0
  }

  Wave wave_;
  float crossover_;
  std::shared_ptr<const BankDesign> design_;
  BankFunction bank_;
  DelayedSines sines_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
