// Saw, Pulse and SyncSaw: Polebank's own oscillators, with scsynth's level, polarity and phase.
#include <hwy/foreach_target.h>

#include <cstdint>
#include <memory>
#include <utility>

#include "engine/dsp/bank_design.h"
#include "engine/ugens/ugen-inl.h"
#include "engine/units/oscillator/tracer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// The part of its value that scsynth's integrator loses in a frame.
constexpr float kLeak = 0.001F;

/// Plays a Method, whose rows come first in the state.
class BandLimitedWave {
 public:
  BandLimitedWave(Wave wave, const UgenSetup& setup)
      : BandLimitedWave(optionsFor(wave, setup), setup) {}

  [[nodiscard]] int stateRows() const { return method_->traits().stateRows; }

  /// Frames by which the wave comes out late. Starting so much further on makes up for it.
  [[nodiscard]] float lag() const { return lag_; }

  /// Idle lanes stand still, since an edge in any lane costs time.
  [[nodiscard]] HWY_INLINE Vec stepFor(const UgenRun& run, Vec hertz) const {
    return hn::IfThenElseZero(maskOf(run.pass.active), cyclesPerFrame(hertz, rate_));
  }

  /// Holds the wave at `phase` until it has stopped ringing, and gives its value there.
  [[nodiscard]] Vec settle(const UgenRun& run, Vec phase, Signal width) const {
    Rows rows;
    method_->render({.firstPhase = clamp(phase - hn::Floor(phase), 0, 1),
                     .isNew = firstLanes(kLanes),
                     .sounding = firstLanes(kLanes),
                     .frames = kSliceFrames,
                     .step = kZero,
                     .syncStep = kZero,
                     .width = width,
                     .rolloff = kZero,
                     .amp = kZero},
                    run.state, rows.data());
    return load(rows.data(), kSliceFrames - 1);
  }

  void render(const UgenRun& run, Signal step, Signal syncStep, Signal width) const {
    method_->render({.firstPhase = zero(),
                     .isNew = firstLanes(0),
                     .sounding = maskOf(run.pass.active),
                     .frames = run.frames,
                     .step = step,
                     .syncStep = syncStep,
                     .width = width,
                     .rolloff = kZero,
                     .amp = kZero},
                    run.state, run.moving());
  }

  alignas(kVectorAlignment) static constexpr SynthLanes::Lanes<float> kZeros{};
  static constexpr Signal kZero{kZeros.data()};

 private:
  BandLimitedWave(const Options& options, const UgenSetup& setup)
      : method_(makeEdgeMethod(options)),
        rate_(static_cast<float>(setup.sampleRate())),
        lag_(setup.rate == Rate::kAudio ? designBank(options.bank)->lag
                                        : static_cast<float>(method_->traits().latency)) {}

  /// A control signal is better without ringing than without aliases.
  static Options optionsFor(Wave wave, const UgenSetup& setup) {
    UnitSetup unit;
    unit.format = setup.format;
    for (const SettingSpec& each : oscillator::settingsOf(wave)) {
      unit.settings.push_back(each.initial);
    }
    Options options(wave, unit);
    if (setup.rate != Rate::kAudio) options.method = oscillator::MethodId::kPolyBlep;
    return options;
  }

  std::unique_ptr<Method> method_;
  float rate_;
  float lag_;
};

/// In scsynth these come from a leaky integrator, so they span 1, have no lasting DC, and sag at
/// low notes. They read their inputs once a slice.
class SawOrPulse final : public Ugen {
 public:
  enum Variant : std::uint8_t { kSaw, kPulse };

  explicit SawOrPulse(const UgenSetup& setup)
      : SawOrPulse({setup.variant == kPulse ? Wave::kPulse : Wave::kSaw, setup}, setup) {}

  void start(UgenRun& run) const noexcept override {
    const Vec step = hn::Abs(wave_.stepFor(run, first(run, 0)));
    float* const own = ownRows(run);
    store(step, own, kStepRow);
    store(levelFor(step), own, kLevelRow);
    store(wantedWidth(run), own, kWidthRow);
    store(firstOffset(run, step), own, kOffsetRow);
    const Vec value = wave_.settle(run, step * splat(wave_.lag() - 0.5F), widthIn(own));
    store((value - meanOf(wantedWidth(run)) - load(own, kOffsetRow)) * levelFor(step),
          run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    alignas(kVectorAlignment) SynthLanes::Lanes<float> steps;
    const Vec step = hn::Abs(wave_.stepFor(run, first(run, 0)));
    store(followStep(run, step), steps.data());
    Rows widths;
    const Signal width = glideWidth(run, widths);
    wave_.render(run, {steps.data()}, BandLimitedWave::kZero, width);
    leakAndScale(run, width, levelFor(step));
  }

 private:
  enum Row : std::uint8_t { kOffsetRow, kLevelRow, kStepRow, kWidthRow, kOwnRows };

  SawOrPulse(BandLimitedWave wave, const UgenSetup& setup)
      : Ugen({.stateRows = wave.stateRows() + kOwnRows}),
        wave_(std::move(wave)),
        isPulse_(setup.variant == kPulse) {}

  [[nodiscard]] float* ownRows(const UgenRun& run) const {
    return run.state + wave_.stateRows() * kLanes;
  }

  static Signal widthIn(const float* own) { return {own + kWidthRow * kLanes}; }

  HWY_INLINE static Vec harmonicsAt(Vec step) { return splat(0.5F) / hn::Max(step, splat(1e-6F)); }

  /// scsynth stays at the higher pitch for the slice in which harmonics come or go. Under fast
  /// modulation that is heard as a sharper note.
  [[nodiscard]] HWY_INLINE Vec followStep(const UgenRun& run, Vec step) const {
    const Vec last = load(ownRows(run), kStepRow);
    if (!anyActive(run, last != step)) return step;
    store(step, ownRows(run), kStepRow);
    const Mask keepsCount = hn::Floor(harmonicsAt(step)) == hn::Floor(harmonicsAt(last));
    return hn::IfThenElse(keepsCount, step, hn::Max(step, last));
  }

  /// scsynth shares the level out among the whole harmonics that fit, which makes high notes
  /// louder. Its saw falls.
  [[nodiscard]] HWY_INLINE Vec levelFor(Vec step) const {
    const Vec harmonics = harmonicsAt(step);
    return splat(isPulse_ ? 0.5F : -0.5F) * harmonics / hn::Floor(harmonics);
  }

  /// scsynth's width is that of the low part. One out of range is folded back.
  [[nodiscard]] HWY_INLINE Vec wantedWidth(const UgenRun& run) const {
    if (!isPulse_) return splat(0.5F);  // which has no mean
    const Vec half = first(run, 1) * splat(0.5F);
    return clamp(hn::NegMulAdd(hn::Abs(half - hn::Round(half)), splat(2), splat(1)), 0, 1);
  }

  /// A low pulse on scsynth begins with its top at 0, which is heard as a thump.
  [[nodiscard]] Vec firstOffset(const UgenRun& run, Vec step) const {
    constexpr float kSawOffset = 0.08F;
    if (!isPulse_) return splat(kSawOffset);
    const Vec width = wantedWidth(run);
    const Mask isLow = step * splat(static_cast<float>(run.step.frames)) < splat(1) - width;
    return hn::IfThenElseZero(isLow, splat(1) - meanOf(width));
  }

  HWY_INLINE Signal glideWidth(const UgenRun& run, Rows& rows) const {
    float* const own = ownRows(run);
    const Vec from = load(own, kWidthRow);
    const Vec to = wantedWidth(run);
    store(to, own, kWidthRow);
    if (!anyActive(run, from != to)) return widthIn(own);
    const Vec slope = (to - from) / splat(static_cast<float>(run.frames));
    for (int i = 0; i < run.frames; ++i) {
      store(hn::NegMulAdd(slope, splat(static_cast<float>(run.frames - 1 - i)), to), rows.data(),
            i);
    }
    return {rows.data(), kLanes};
  }

  /// The level takes some slices to get to `wanted`, so that a sweep is free of its steps.
  HWY_INLINE void leakAndScale(const UgenRun& run, Signal width, Vec wanted) const {
    constexpr float kLevelSlices = 8;
    const int frames = run.frames;
    float* const own = ownRows(run);
    float* const out = run.moving();
    Vec offset = load(own, kOffsetRow);
    Vec level = load(own, kLevelRow);
    const Vec slope = (wanted - level) * splat(1 / (kLevelSlices * static_cast<float>(frames)));
    for (int i = 0; i < frames; ++i, level = level + slope) {
      const Vec value = load(out, i) - meanOf(load(width, i));
      store((value - offset) * level, out, i);
      offset = hn::MulAdd(offset, splat(1 - kLeak), value * splat(kLeak));
    }
    store(offset, own, kOffsetRow);
    store(level, own, kLevelRow);
  }

  BandLimitedWave wave_;
  bool isPulse_;
};

/// `Saw.ar(0)` is a known way to strike a filter. On scsynth it is stuck on its edge, so that its
/// integrator climbs by 1 a frame, and levels off at 1000.
class StuckSaw final : public Ugen {
 public:
  StuckSaw() : Ugen({.stateRows = 1}) {}

  void start(UgenRun& run) const noexcept override {
    store(splat(-0.46F), run.state);
    peek(run);
  }

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    Vec value = load(run.state);
    for (int i = 0; i < run.frames; ++i) {
      value = value * splat(1 - kLeak) + splat(1);
      store(value, out, i);
    }
    store(value, run.state);
  }
};

/// Only a constant 0 is taken to be meant. A control that gets there is more likely a slip.
std::unique_ptr<Ugen> makeSaw(const UgenSetup& setup) {
  if (setup.inputs[0].constant == 0.0F) return std::make_unique<StuckSaw>();
  return std::make_unique<SawOrPulse>(setup);
}

/// The saw and its master both begin half way through a cycle.
class SyncSaw final : public Ugen {
 public:
  explicit SyncSaw(const UgenSetup& setup) : SyncSaw(BandLimitedWave(Wave::kSaw, setup)) {}

  void start(UgenRun& run) const noexcept override {
    const auto phaseFor = [this](Vec step) { return step * splat(wave_.lag()) + splat(0.5F); };
    const Vec master = phaseFor(masterStepFor(run, first(run, 0)));
    const Vec own = phaseFor(wave_.stepFor(run, first(run, 1)));
    store(wave_.settle(run, own, BandLimitedWave::kZero), run.steady());
    storeWords(toPhase(master - hn::Round(master)), run.state, kMasterRow);
  }

  void process(UgenRun& run) const noexcept override {
    const auto toMasterStep = [&](Vec hertz) { return masterStepFor(run, hertz); };
    const auto toStep = [&](Vec hertz) { return wave_.stepFor(run, hertz); };
    Rows masterSteps;
    Rows steps;
    wave_.render(run, map(steps.data(), run.frames, toStep, run.in(1)),
                 map(masterSteps.data(), run.frames, toMasterStep, run.in(0)),
                 BandLimitedWave::kZero);
  }

 private:
  explicit SyncSaw(BandLimitedWave wave)
      : Ugen({.stateRows = wave.stateRows()}), wave_(std::move(wave)) {}

  [[nodiscard]] HWY_INLINE Vec masterStepFor(const UgenRun& run, Vec hertz) const {
    return hn::Max(wave_.stepFor(run, hertz), zero());
  }

  BandLimitedWave wave_;
};

}  // namespace

UgenTypes describeBandLimitedUgens() {
  return {
      {"Saw", "ak", 1, 1, makeSaw, SawOrPulse::kSaw,
       "It has far less aliasing, overshoots its edges more, and lacks scsynth's lift of the "
       "treble (1.7 dB at 16 kHz). It makes no DC when its frequency leaps or is negative, and "
       "does not grow louder below 12 Hz. Only a constant 0 Hz makes it climb to 1000."},
      {"Pulse", "ak", 2, 1, makeUgen<SawOrPulse>, SawOrPulse::kPulse,
       "As for `Saw`, but it never climbs. A width outside 0 to 1 is folded back, which gives the "
       "same spectrum."},
      {"SyncSaw", "ak", 2, 1, makeUgen<SyncSaw>, 0,
       "It is band-limited, so it has no aliasing to be heard, and overshoots 1 at its edges."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
