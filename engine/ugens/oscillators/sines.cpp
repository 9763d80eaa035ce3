// The oscillators that are made of sines.
#include <hwy/foreach_target.h>

#include <cstdint>
#include <limits>

#include "engine/refusal.h"
#include "engine/ugens/oscillators/sine_phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class SinOsc final : public Ugen {
 public:
  enum Variant : std::uint8_t { kModulated, kFixed };

  explicit SinOsc(const UgenSetup& setup)
      : Ugen({.stateRows = 2, .rampedInputs = setup.variant == kModulated ? 0b10U : 0}),
        tuning_(setup),
        followsHertz_(setup.variant == kModulated && setup.inputs[0].rate == Rate::kAudio),
        followsPhase_(setup.variant == kModulated && setup.inputs[1].rate != Rate::kScalar),
        isFixed_(setup.variant == kFixed),
        reach_(followsHertz_ || setup.inputs[1].rate == Rate::kAudio
                   ? kMostRadians
                   : std::numeric_limits<float>::infinity()) {}

  void start(UgenRun& run) const noexcept override {
    const Vec given = first(run, 1);
    const Vec wanted = isFixed_ ? given : within(kMostRadians, given);
    const Vec addedLater = followsPhase_ ? within(reach_, given) : zero();
    storeWords(phaseOf((wanted - addedLater) * splat(kCyclesPerRadian)), run.state, 0);
    store(first(run, 1), run.state, kShiftRow);
    peek(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Signal hertz = run.in(0);
    const Signal radians = run.in(1);
    const int frames = run.frames;
    float* const out = run.moving();
    Words phase = loadWords(run.state, 0);
    Words step = tuning_.exactStep(first(run, 0));
    if (followsPhase_ && run.step.rate != Rate::kAudio) {
      // A ramp that is one frame long is a delay.
      store(shiftedSine(phase, within(reach_, load(run.state, kShiftRow))), out);
      store(load(radians, 0), run.state, kShiftRow);
      phase = phase + step;
    } else if (followsHertz_ || followsPhase_) {
      for (int i = 0; i < frames; ++i, phase = phase + step) {
        if (followsHertz_) step = tuning_.quickStep(load(hertz, i));
        const Vec shift = within(reach_, load(radians, i));
        store(followsPhase_ ? shiftedSine(phase, shift) : quickSine(phase), out, i);
      }
    } else {
      for (int i = 0; i < frames; ++i, phase = phase + step) store(quickSine(phase), out, i);
    }
    storeWords(phase, run.state, 0);
  }

  HWY_INLINE static Vec shiftedSine(Words phase, Vec radians) {
    return sine(hn::MulAdd(radians, splat(kCyclesPerRadian), toSignedCycles(phase)));
  }

 private:
  static constexpr int kShiftRow = 1;

  SineTuning tuning_;
  bool followsHertz_;
  bool followsPhase_;
  bool isFixed_;
  float
      reach_;  ///< of the phase input. Changes at control rate add up, and so can go any distance.
};

/// A sine whose last sample shifts its phase.
class SinOscFb final : public Ugen {
 public:
  explicit SinOscFb(const UgenSetup& setup)
      : Ugen({.stateRows = 2, .rampedInputs = 0b10}), tuning_(setup) {}

  void start(UgenRun& run) const noexcept override { peek(run); }

  void process(UgenRun& run) const noexcept override {
    const Words step = tuning_.exactStep(first(run, 0));
    const Signal feedback = run.in(1);
    float* const out = run.moving();
    Words phase = loadWords(run.state, 0);
    Vec last = load(run.state, 1);
    for (int i = 0; i < run.frames; ++i, phase = phase + step) {
      last = SinOsc::shiftedSine(phase, load(feedback, i) * last);
      store(last, out, i);
    }
    storeWords(phase, run.state, 0);
    store(hn::IfThenZeroElse(hn::IsNaN(last), last), run.state, 1);
  }

 private:
  SineTuning tuning_;
};

/// Sines whose frequencies, levels and phases are read as it starts.
class Klang final : public Ugen {
 public:
  explicit Klang(const UgenSetup& setup)
      : Ugen({.stateRows = setup.inputCount() - kFirstPartial}),
        rate_(static_cast<float>(setup.sampleRate())) {
    if (traits().stateRows % kFields != 0) {
      throw Refusal("it needs a frequency, a level and a phase for each partial");
    }
  }

  void start(UgenRun& run) const noexcept override {
    Vec sum = zero();
    for (int row = 0; row < traits().stateRows; row += kFields) {
      const auto given = [&](Field field) { return first(run, kFirstPartial + row + field); };
      const Vec hertz = hn::MulAdd(given(kStep), first(run, 0), first(run, 1));
      const Words phase = phaseOf(given(kPhase) * splat(kCyclesPerRadian));
      storeWords(phaseOf(hertz / splat(rate_)), run.state, row + kStep);
      store(given(kLevel), run.state, row + kLevel);
      storeWords(phase, run.state, row + kPhase);
      sum = hn::MulAdd(quickSine(phase), given(kLevel), sum);
    }
    store(sum, run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    const int frames = run.frames;
    float* const out = run.moving();
    for (int i = 0; i < frames; ++i) store(zero(), out, i);
    for (int row = 0; row < traits().stateRows; row += kFields) {
      const Words step = loadWords(run.state, row + kStep);
      const Vec level = load(run.state, row + kLevel);
      Words phase = loadWords(run.state, row + kPhase);
      for (int i = 0; i < frames; ++i, phase = phase + step) {
        store(hn::MulAdd(quickSine(phase), level, load(out, i)), out, i);
      }
      storeWords(phase, run.state, row + kPhase);
    }
  }

 private:
  /// Of a partial, among the inputs and among the rows.
  enum Field : std::uint8_t { kStep, kLevel, kPhase, kFields };
  static constexpr int kFirstPartial = 2;

  float rate_;
};

/// The mean of some harmonics, as cosines. It takes a slice to fade to another number of them.
class Blip final : public Ugen {
 public:
  explicit Blip(const UgenSetup& setup)
      : Ugen({.stateRows = 3}), rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    store(harmonicsOf(run), run.state, kCountRow);
    peek(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Harmonics from(load(run.state, kCountRow));
    const Harmonics to(harmonicsOf(run));
    const bool fades = anyActive(run, from.count != to.count);
    // Like Saw, it waits at the higher pitch while that is what changes the number.
    const Vec hertz = first(run, 0);
    const Mask waits = hn::And(from.count != to.count, hn::Floor(first(run, 1)) > to.count);
    const Vec higher = hn::Max(hertz, load(run.state, kHertzRow));
    const Words step = phaseOf(hn::IfThenElse(waits, higher, hertz) / splat(rate_));
    float* const out = run.moving();
    Words phase = loadWords(run.state, 0);
    for (int i = 0, frames = run.frames; i < frames; ++i, phase = phase + step) {
      // Half of the phase, within a quarter of a cycle of zero but never at it.
      const Words half =
          hn::BitCast(kWords, hn::ShiftRight<1>(hn::BitCast(kInts, phase)) | splatInt(1));
      const Vec overSine = splat(1) / sineNearZero(toSignedCycles(half));
      Vec sample = from.meanAt(half, overSine);
      if (fades) {
        const Vec way = splat(static_cast<float>(i) / kSliceFrames);
        sample = hn::MulAdd(to.meanAt(half, overSine) - sample, way, sample);
      }
      store(sample, out, i);
    }
    storeWords(phase, run.state, 0);
    store(to.count, run.state, kCountRow);
    store(hertz, run.state, kHertzRow);
  }

 private:
  enum Row : std::uint8_t { kCountRow = 1, kHertzRow };

  struct Harmonics {
    HWY_INLINE explicit Harmonics(Vec number)
        : count(number),
          scale(splat(0.5F) / number),
          terms(hn::BitCast(kWords, hn::NearestInt(number + number + splat(1)))) {}

    /// By Dirichlet's kernel.
    [[nodiscard]] HWY_INLINE Vec meanAt(Words half, Vec overSine) const {
      return hn::MulSub(sineOfPhase(half * terms), overSine, splat(1)) * scale;
    }

    Vec count;
    Vec scale;
    Words terms;
  };

  [[nodiscard]] HWY_INLINE Vec harmonicsOf(const UgenRun& run) const {
    constexpr float kMost = 0x1p22F;
    return hn::Floor(clamp(hn::Min(first(run, 1), splat(rate_ / 2) / first(run, 0)), 1, kMost));
  }

  float rate_;
};

/// Each cycle begins a burst of the formant, under a raised cosine that is one period of the
/// bandwidth long.
class Formant final : public Ugen {
 public:
  explicit Formant(const UgenSetup& setup)
      : Ugen({.stateRows = 3}), rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override { peek(run); }

  void process(UgenRun& run) const noexcept override {
    const Vec pace = hn::Max(cyclesPerFrame(first(run, 0), rate_), zero());
    const Vec formantPace = first(run, 1) / splat(rate_);
    const Vec windowPace = hn::Max(clamp(first(run, 2) / splat(rate_), 0, 1), pace);
    const Words step = toPhase(pace);
    const Words formantStep = phaseOf(formantPace);
    float* const out = run.moving();
    Words phase = loadWords(run.state, 0);
    Words formant = loadWords(run.state, 1);
    Vec window = load(run.state, 2);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      const Vec root = sineNearZero(hn::Min(window, splat(1) - window) * splat(0.5F));
      store(root * (root + root) * quickSine(formant), out, i);
      const Vec before = toCycles(phase);
      phase = phase + step;
      formant = formant + formantStep;
      window = hn::Min(window + windowPace, splat(1));
      if (const Mask begins = toCycles(phase) < before; anyActive(run, begins)) {
        const Vec age = toSignedCycles(phase) / pace;
        formant =
            hn::IfThenElse(hn::RebindMask(kWords, begins), phaseOf(age * formantPace), formant);
        window = hn::IfThenElse(begins, age * windowPace, window);
      }
    }
    storeWords(phase, run.state, 0);
    storeWords(formant, run.state, 1);
    store(window, run.state, 2);
  }

 private:
  float rate_;
};

}  // namespace

UgenTypes describeSineUgens() {
  return {{"SinOsc", "ak", 2, 1, makeUgen<SinOsc>, SinOsc::kModulated},
          {"FSinOsc", "ak", 2, 1, makeUgen<SinOsc>, SinOsc::kFixed,
           "Its level stays at 1 when its frequency changes."},
          {"SinOscFB", "ak", 2, 1, makeUgen<SinOscFb>},
          {"Klang", "a", 2, 1, makeUgen<Klang>},
          {"Blip", "ak", 2, 1, makeUgen<Blip>},
          {"Formant", "a", 3, 1, makeUgen<Formant>, 0,
           "Its cycles may begin between frames, so it has less aliasing."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
