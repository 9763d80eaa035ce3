// The oscillators that are not band-limited, and so keep their corners.
#include <hwy/foreach_target.h>

#include <cstdint>

#include "engine/ugens/oscillators/fine_phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Its first input is in Hz, its second is a phase, and its first rows are a FinePhase.
class NaiveOscillator : public Ugen {
 protected:
  NaiveOscillator(const UgenSetup& setup, int ownRows, std::uint32_t rampedInputs = 0)
      : Ugen({.stateRows = FinePhase::kRows + ownRows, .rampedInputs = rampedInputs}),
        frameSeconds_(static_cast<float>(1 / setup.sampleRate())) {}

  static void setPhase(const UgenRun& run, Vec cycles) {
    FinePhase phase(run.state);
    phase.add(FinePhase::Step(cycles));
    phase.save(run.state);
  }

  [[nodiscard]] HWY_INLINE FinePhase::Step stepFor(Vec hertz) const {
    return FinePhase::Step(hertz * splat(frameSeconds_));
  }

  /// Outputs `sample(phase, step, frame)`, which has to move the phase on.
  template <class Function>
  HWY_INLINE void play(const UgenRun& run, Function sample) const {
    const Signal hertz = run.in(0);
    const int frames = run.frames;
    float* const out = run.moving();
    FinePhase phase(run.state);
    FinePhase::Step step = stepFor(load(hertz, 0));
    for (int i = 0; i < frames; ++i) {
      if (!hertz.steady()) step = stepFor(load(hertz, i));
      store(sample(phase, step, i), out, i);
    }
    phase.save(run.state);
  }

 private:
  float frameSeconds_;
};

class FixedShape final : public NaiveOscillator {
 public:
  enum Variant : std::uint8_t { kSaw, kTriangle, kParabolic, kCubic };

  explicit FixedShape(const UgenSetup& setup) : NaiveOscillator(setup, 0), shape_(setup.variant) {}

  void start(UgenRun& run) const noexcept override {
    const Vec given = first(run, 1);
    setPhase(run, given * splat(shape_ == kSaw || shape_ == kCubic ? 0.5F : 0.25F));
    process(run);
    if (shape_ != kSaw) return;
    float* const out = run.steady();  // a saw that starts on its edge starts at the top
    store(hn::IfThenElse(given == splat(1), given, load(out)), out);
  }

  void process(UgenRun& run) const noexcept override {
    play(run, [shape = shape_](FinePhase& phase, const FinePhase::Step& step, int) {
      const Vec cycles = toSignedCycles(phase.now());
      phase.add(step);
      return valueAt(shape, cycles);
    });
  }

 private:
  HWY_INLINE static Vec valueAt(int shape, Vec cycles) {
    if (shape == kSaw) return cycles + cycles;
    const Vec falling = hn::NegMulAdd(hn::Abs(cycles), splat(4), splat(1));
    if (shape == kParabolic) return falling * (splat(2) - hn::Abs(falling));
    const Vec triangle = hn::CopySign(splat(1) - hn::Abs(falling), cycles);
    if (shape == kTriangle) return triangle;
    return triangle * hn::NegMulAdd(triangle * triangle, splat(0.5F), splat(1.5F));
  }

  int shape_;
};

/// It takes a new width as each cycle begins.
class LfPulse final : public NaiveOscillator {
 public:
  explicit LfPulse(const UgenSetup& setup) : NaiveOscillator(setup, 2) {}

  void start(UgenRun& run) const noexcept override {
    setPhase(run, first(run, 1));
    store(first(run, 2), run.state, kWidthRow);
    store(oneIf(first(run, 1) >= splat(1)), run.state, kWrapsRow);
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Vec wanted = first(run, 2);
    // A cycle's first frame goes to the shorter level, so that even the narrowest pulse is heard.
    const Vec opening = oneIf(wanted <= splat(0.5F));
    Vec width = load(run.state, kWidthRow);
    Vec wraps = load(run.state, kWrapsRow);
    play(run, [&](FinePhase& phase, const FinePhase::Step& step, int) {
      const Mask goesOn = wraps == zero();
      width = hn::IfThenElse(goesOn, width, wanted);
      const Vec level = hn::IfThenElse(goesOn, oneIf(toCycles(phase.now()) < width), opening);
      wraps = phase.addAndCount(step);
      return level;
    });
    store(width, run.state, kWidthRow);
    store(wraps, run.state, kWrapsRow);
  }

 private:
  enum Row : std::uint8_t { kWidthRow = FinePhase::kRows, kWrapsRow };
};

/// It too takes a new width as each cycle begins.
class VarSaw final : public NaiveOscillator {
 public:
  explicit VarSaw(const UgenSetup& setup) : NaiveOscillator(setup, 3) {}

  void start(UgenRun& run) const noexcept override {
    setPhase(run, first(run, 1));
    store(splat(2) / widthOf(run), run.state, kRiseRow);
    store(splat(2) / (splat(1) - widthOf(run)), run.state, kFallRow);
    store(zero(), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    const Vec width = widthOf(run);
    const Vec nextRise = splat(2) / width;
    const Vec nextFall = splat(2) / (splat(1) - width);
    Vec rise = load(run.state, kRiseRow);
    Vec fall = load(run.state, kFallRow);
    Vec wraps = load(run.state, kWrapsRow);
    play(run, [&](FinePhase& phase, const FinePhase::Step& step, int) {
      rise = hn::IfThenElse(wraps == zero(), rise, nextRise);
      fall = hn::IfThenElse(wraps == zero(), fall, nextFall);
      const Vec cycles = toCycles(phase.now());
      wraps = phase.addAndCount(step);
      return hn::Min(cycles * rise, (splat(1) - cycles) * fall) - splat(1);
    });
    store(rise, run.state, kRiseRow);
    store(fall, run.state, kFallRow);
    store(wraps, run.state, kWrapsRow);
  }

 private:
  enum Row : std::uint8_t { kRiseRow = FinePhase::kRows, kFallRow, kWrapsRow };

  HWY_INLINE static Vec widthOf(const UgenRun& run) {
    constexpr float kShortestSide = 0.001F;
    return clamp(first(run, 2), kShortestSide, 1 - kShortestSide);
  }
};

/// Only the frequency makes impulses. A phase that is moved on may skip one, and one that is moved
/// back puts the next off.
class Impulse final : public NaiveOscillator {
 public:
  explicit Impulse(const UgenSetup& setup)
      : NaiveOscillator(setup, 3, 0b11),
        followsPhase_(setup.inputs[1].rate != Rate::kScalar),
        firesOnce_(setup.inputs[0].constant == 0.0F) {}

  void start(UgenRun& run) const noexcept override {
    const Vec offset = first(run, 1);
    const Vec due = oneIf(offset == hn::Floor(offset));
    setPhase(run, offset);
    store(offset, run.state, kOffsetRow);
    store(due, run.state, kDueRow);
    store(due, run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    Vec due = load(run.state, kDueRow);
    if (!anyActive(run, due > zero()) && (firesOnce_ || skipsSlice(run))) {
      store(zero(), run.steady());
      return;
    }
    const Signal offsets = run.in(1);
    Vec offset = load(run.state, kOffsetRow);
    Vec behind = load(run.state, kBehindRow);
    play(run, [&](FinePhase& phase, const FinePhase::Step& step, int frame) {
      if (followsPhase_) {
        const Vec crossed = phase.addAndCount(FinePhase::Step(load(offsets, frame) - offset));
        behind = hn::Max(behind - crossed, zero());
        offset = load(offsets, frame);
      }
      const Words before = phase.now();
      phase.add(step);
      const Vec arrivals = oneIf(arrives(before, phase.now(), step.cycles));
      const Vec sample = due;
      due = hn::Max(arrivals - behind, zero());
      behind = hn::Max(behind - arrivals, zero());
      return sample;
    });
    store(due, run.state, kDueRow);
    store(offset, run.state, kOffsetRow);
    store(behind, run.state, kBehindRow);
  }

 private:
  enum Row : std::uint8_t {
    kDueRow = FinePhase::kRows,  ///< the next frame's value
    kOffsetRow,
    kBehindRow  ///< cycles that the phase was moved back into
  };

  /// Whether the phase reached zero, from either side.
  HWY_INLINE static Mask arrives(Words from, Words to, Vec cycles) {
    const Words lessOne = hn::BitCast(kWords, hn::VecFromMask(kFloats, cycles < zero()));
    return countWraps(toCycles(from + lessOne), toCycles(to + lessOne), cycles) != zero();
  }

  /// Moves on by a whole slice, if there is no impulse in it.
  [[nodiscard]] bool skipsSlice(const UgenRun& run) const {
    if (run.frames == 1 || followsPhase_ || !run.in(0).steady()) return false;
    const FinePhase::Step step = stepFor(first(run, 0) * splat(kSliceFrames));
    FinePhase phase(run.state);
    const Words before = phase.now();
    phase.add(step);
    if (anyActive(run, arrives(before, phase.now(), step.cycles))) return false;
    phase.save(run.state);
    return true;
  }

  bool followsPhase_;
  bool firesOnce_;
};

}  // namespace

UgenTypes describeNaiveWaveUgens() {
  constexpr std::string_view kBackwards =
      "It keeps its range and shape at any `iphase`, and runs backwards at a negative frequency.";
  return {{"LFSaw", "ak", 2, 1, makeUgen<FixedShape>, FixedShape::kSaw,
           "It keeps its range at any `iphase` and frequency."},
          {"LFTri", "ak", 2, 1, makeUgen<FixedShape>, FixedShape::kTriangle, kBackwards},
          {"LFPar", "ak", 2, 1, makeUgen<FixedShape>, FixedShape::kParabolic, kBackwards},
          {"LFCub", "ak", 2, 1, makeUgen<FixedShape>, FixedShape::kCubic, kBackwards},
          {"LFPulse", "ak", 3, 1, makeUgen<LfPulse>, 0, kBackwards},
          {"VarSaw", "ak", 3, 1, makeUgen<VarSaw>, 0, kBackwards},
          {"Impulse", "ak", 2, 1, makeUgen<Impulse>, 0,
           "After an input at control rate changes, it may fire a frame later."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
