// The four band-limited oscillators: what they do before and after their method.
#include <hwy/foreach_target.h>

#include "engine/dsp/wavetable_design.h"
#include "engine/units/kernel-inl.h"
#include "engine/units/oscillator/method-inl.h"
#include "engine/units/start_phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

using oscillator::Correction;
using oscillator::kInputs;
using oscillator::MethodId;

class Oscillator final : public Kernel {
 public:
  explicit Oscillator(const Options& options) : Oscillator(options, methodFor(options)) {}

  template <Wave kUnit>
  static std::unique_ptr<Kernel> make(const UnitSetup& setup) {
    return std::make_unique<Oscillator>(Options(kUnit, setup));
  }

  void process(Run& run) noexcept override {
    std::array<Rows, 4> rows;
    const Controls controls = readControls(run, rows);
    float* out = run.out[0].rows;
    float* methodState = run.state + kMethodRows * kLanes;
    const Method::Traits& traits = method_->traits();
    method_->render(controls, methodState, out);
    if (correction_ != Correction::kNone) {
      correct(controls, methodState + traits.stateRows * kLanes, out);
    }
    if (traits.passesNyquist) {
      const auto fade = [](Vec step) {
        return smoothStep((splat(0.5F) - hn::Abs(step)) * splat(25));
      };
      amplify(out, run.frames, map(rows[0].data(), run.frames, fade, controls.step));
    }
    if (!traits.appliesAmp) amplify(out, run.frames, controls.amp);
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  enum StateRow : std::uint8_t { kBegunRow, kShiftRow, kMethodRows };

  static std::unique_ptr<Method> methodFor(const Options& options) {
    auto method = makeEdgeMethod(options);
    return method ? std::move(method) : makePhaseMethod(options);
  }

  Oscillator(const Options& options, std::unique_ptr<Method> method)
      : Kernel({.stateRows =
                    kMethodRows + method->traits().stateRows +
                    (options.correction == Correction::kNone ? 0 : method->traits().latency)}),
        wave_(options.wave),
        correction_(options.correction),
        rate_(static_cast<float>(options.rate)),
        // The other methods divide a difference by the width, and its rounding errors with it.
        shortestSide_(options.method == MethodId::kIir ? 1e-4F : 1e-3F),
        startsAtRandom_(options.startsAtRandom),
        seed_(options.seed),
        method_(std::move(method)) {}

  [[nodiscard]] HWY_INLINE Controls readControls(const Run& run, std::array<Rows, 4>& rows) const {
    const int frames = run.frames;
    const auto toStep = [rate = rate_](Vec hertz) { return cyclesPerFrame(hertz, rate); };
    const auto toSyncStep = [&](Vec hertz) { return hn::Abs(toStep(hertz)); };
    const auto toFraction = [](Vec value) { return clamp(value, 0, 1); };
    const auto toSide = [this](Vec width, Vec step) { return holdSide(width, step); };
    const Signal hertz =
        transpose(rows[0], frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Mask isNew = load(run.state, kBegunRow) == zero();
    store(splat(1), run.state, kBegunRow);
    Signal step = map(rows[0].data(), frames, toStep, hertz);
    if (hasPhase(wave_)) step = followPhase(run, isNew, step, rows[0]);
    Signal width = step;  // for a wave that will not look
    if (wave_ == Wave::kTriangle) {
      width = map(rows[1].data(), frames, toSide, run.in[kInputs["width"]], step);
    } else if (hasWidth(wave_)) {
      width = map(rows[1].data(), frames, toFraction, run.in[kInputs["width"]]);
    }
    Vec first = firstPhase(load(step, 0), load(width, 0));
    if (hasPhase(wave_) && any(isNew)) {
      first = first + load(run.in[phaseInput(wave_)], 0) +
              startShift<Oscillator>(run, startsAtRandom_, load(step, 0), rate_);
      first = hn::Min(first - hn::Floor(first), splat(1 - 0x1p-24F));
    }
    return {.firstPhase = first,
            .isNew = isNew,
            .sounding = soundingLanes(run),
            .frames = frames,
            .step = step,
            .syncStep = map(rows[2].data(), frames, toSyncStep, run.in[kInputs["sync"]]),
            .width = width,
            .rolloff = map(rows[3].data(), frames, toFraction, run.in[rolloffInput(wave_)]),
            .amp = run.in[kInputs["amp"]]};
  }

  /// A phase that moves is a change of frequency, and so is band-limited like any other. What would
  /// be too fast for one frame is left for the next. `step` may be in `rows`.
  HWY_INLINE Signal followPhase(const Run& run, Mask isNew, Signal step, Rows& rows) const {
    const Signal wanted = run.in[phaseInput(wave_)];
    Vec reached = hn::IfThenElse(isNew, load(wanted, 0), load(run.state, kShiftRow));
    if (!wanted.steady() || any(reached != load(wanted, 0))) {
      const Vec firstStep = load(step, 0);
      for (int i = 0; i < run.frames; ++i) {
        const Vec own = step.steady() ? firstStep : load(step, i);
        const Vec gap = load(wanted, i) - reached;
        const Vec whole = own + (gap - hn::Round(gap));
        const Vec taken = clamp(whole, -kFastestStep, kFastestStep);
        reached = load(wanted, i) - (whole - taken);
        store(taken, rows.data(), i);
      }
      step = {rows.data(), kLanes};
    }
    store(reached, run.state, kShiftRow);
    return step;
  }

  /// A triangle's side shorter than an eighth of a frame sounds like a step already, and its two
  /// huge bends would no longer cancel in a float.
  [[nodiscard]] HWY_INLINE Vec holdSide(Vec width, Vec step) const {
    const Vec least = hn::Max(hn::Abs(step) * splat(1.0F / 8), splat(shortestSide_));
    return hn::Min(hn::Max(width, least), splat(1) - least);
  }

  [[nodiscard]] HWY_INLINE Vec firstPhase(Vec step, Vec width) const {
    if (wave_ == Wave::kSaw) return splat(0.5F);
    if (wave_ == Wave::kPulse) return zero();
    if (wave_ == Wave::kTriangle) return width * splat(0.5F);
    // Going backwards, the first impulse would be met a second time at once.
    return hn::IfThenElseZero(step < zero(), splat(1 - 0x1p-24F));
  }

  /// Schouten 2003, section 3.4. Less its mean m, a pulse has the power 1 - m^2.
  void correct(const Controls& controls, float* pastMeans, float* out) const {
    constexpr float kLeastPower = 1.0F / 16;
    std::array<Rows, 2> rows;
    const auto toMean = [](Vec width) { return meanOf(width); };
    const Signal means = holdBack(map(rows[0].data(), controls.frames, toMean, controls.width),
                                  controls.frames, pastMeans, method_->traits().latency, rows[1]);
    for (int i = 0; i < controls.frames; ++i) {
      const Vec mean = load(means, i);
      Vec sample = load(out, i) - mean;
      if (correction_ == Correction::kPower) {
        sample =
            sample / hn::Sqrt(hn::Max(hn::NegMulAdd(mean, mean, splat(1)), splat(kLeastPower)));
      }
      store(sample, out, i);
    }
  }

  Wave wave_;
  Correction correction_;
  float rate_;
  float shortestSide_;
  bool startsAtRandom_;
  std::uint32_t seed_;
  std::unique_ptr<Method> method_;
};

std::size_t tableBytes(const UnitSetup& setup) {
  return setup.list.empty() ? 0 : WavetableDesign::kMostBytes;
}

template <Wave kUnit>
void checkInputOf(std::span<const double> settings, std::size_t port) {
  checkInput(kUnit, settings, port);
}

template <Wave kUnit>
UnitType describe(std::string_view name, int place, std::string_view help) {
  return {.name = name,
          .place = place,
          .help = help,
          .inputs = inputsOf(kUnit),
          .outputs = {{"out", "the wave"}},
          .settings = settingsOf(kUnit),
          .make = Oscillator::make<kUnit>,
          .ownBytes = tableBytes,
          .checkInput = checkInputOf<kUnit>};
}

}  // namespace

UnitType describeSaw() {
  return describe<Wave::kSaw>("saw", 10, "A band-limited rising sawtooth.");
}

UnitType describePulse() {
  return describe<Wave::kPulse>("pulse", 20, "A band-limited pulse wave. Its mean is 2 width - 1.");
}

UnitType describeTriangle() {
  return describe<Wave::kTriangle>("triangle", 30,
                                   "A band-limited triangle that can lean as far as a saw.");
}

UnitType describeImpulse() {
  return describe<Wave::kImpulse>(
      "impulse", 40,
      "A band-limited train of impulses, each with the area of one frame. At 0 Hz, iir and blit "
      "give just the first.");
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
