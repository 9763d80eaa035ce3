// The oscillators that are made of sines.
#include <hwy/foreach_target.h>

#include <array>
#include <cstdint>
#include <numbers>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr float kCyclesPerRadian = std::numbers::inv_pi / 2;

/// Any number of cycles.
HWY_INLINE Words phaseOf(Vec cycles) {
  return toPhase(cycles - hn::Round(cycles));
}

/// Quicker than `sineOfPhase`, but its error is not smaller near a zero.
HWY_INLINE Vec quickSine(Words phase) {
  constexpr std::uint32_t kQuarter = 1U << 30U;
  return cosineOfPhase(phase - hn::Set(kWords, kQuarter));
}

/// From Hz to a step of phase. Like scsynth it keeps 29 bits and drops the rest, so that sines
/// which are nearly in tune beat and drift just as they do there.
class Tuning {
 public:
  explicit Tuning(const UgenSetup& setup)
      : scale_((1 << kBits) / setup.sampleRate()),
        highest_(static_cast<float>(kMostCycles * setup.sampleRate())) {}

  [[nodiscard]] HWY_INLINE Words quickStep(Vec hertz) const {
    const Vec scaled = clamp(hertz, -highest_, highest_) * splat(static_cast<float>(scale_));
    return widen(hn::ConvertTo(kInts, scaled));
  }

  [[nodiscard]] HWY_INLINE Words exactStep(Vec hertz) const {
    alignas(kVectorAlignment) std::array<float, kLanes> held;
    alignas(kVectorAlignment) std::array<std::int32_t, kLanes> steps;
    store(clamp(hertz, -highest_, highest_), held.data());
    for (int lane = 0; lane < kLanes; ++lane) {
      steps[lane] = static_cast<std::int32_t>(held[lane] * scale_);
    }
    return widen(hn::Load(kInts, steps.data()));
  }

 private:
  static constexpr int kBits = 29;
  static constexpr double kMostCycles = 3.9999;  ///< in a frame, for those bits to fit

  HWY_INLINE static Words widen(Ints step) {
    return hn::ShiftLeft<32 - kBits>(hn::BitCast(kWords, step));
  }

  double scale_;
  float highest_;
};

class SinOsc final : public Ugen {
 public:
  enum Variant : std::uint8_t { kModulated, kFixed };

  explicit SinOsc(const UgenSetup& setup)
      : Ugen({.stateRows = 2, .rampedInputs = setup.variant == kModulated ? 0b10U : 0}),
        tuning_(setup),
        followsHertz_(setup.variant == kModulated && setup.inputs[0].rate == Rate::kAudio),
        followsPhase_(setup.variant == kModulated && setup.inputs[1].rate != Rate::kScalar) {}

  void start(UgenRun& run) const noexcept override {
    if (!followsPhase_) storeWords(phaseOf(first(run, 1) * splat(kCyclesPerRadian)), run.state, 0);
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
      store(shiftedSine(phase, load(run.state, kShiftRow)), out);
      store(load(radians, 0), run.state, kShiftRow);
      phase = phase + step;
    } else if (followsHertz_ || followsPhase_) {
      for (int i = 0; i < frames; ++i, phase = phase + step) {
        if (followsHertz_) step = tuning_.quickStep(load(hertz, i));
        store(followsPhase_ ? shiftedSine(phase, load(radians, i)) : quickSine(phase), out, i);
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

  Tuning tuning_;
  bool followsHertz_;
  bool followsPhase_;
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
  Tuning tuning_;
};

}  // namespace

UgenTypes describeSineUgens() {
  return {{"SinOsc", "ak", 2, 1, makeUgen<SinOsc>, SinOsc::kModulated,
           "A phase beyond 8 pi either way works like any other."},
          {"FSinOsc", "ak", 2, 1, makeUgen<SinOsc>, SinOsc::kFixed,
           "Its level stays at 1 when its frequency changes."},
          {"SinOscFB", "ak", 2, 1, makeUgen<SinOscFb>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
