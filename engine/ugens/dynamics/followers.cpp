// The UGens that follow a signal's level.
#include <hwy/foreach_target.h>

#include <numbers>

#include "engine/ugens/filters/feedback-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Rises and falls at two speeds, whose times are two inputs in a row. It has the first rows of its
/// UGen's state.
class LevelFollower {
 public:
  enum Row : std::uint8_t { kLevelRow, kRiseRow, kFallRow, kTimeRows, kFallTimeRow, kRows };

  LevelFollower(const UgenSetup& setup, int firstTime)
      : firstTime_(firstTime),
        nepers_(static_cast<float>(-std::numbers::ln10 / setup.sampleRate())) {}

  void start(const UgenRun& run, Vec level) const {
    store(level, run.state, kLevelRow);
    noteChanges(run, firstTime_, 2, run.state + kTimeRows * kLanes);
    tune(run);
  }

  /// Gives the last level, and puts them all in `out` if that is not null.
  Vec follow(const UgenRun& run, Signal in, int frames, float* out) const {
    if (noteChanges(run, firstTime_, 2, run.state + kTimeRows * kLanes)) tune(run);
    const Vec rise = load(run.state, kRiseRow);
    const Vec fall = load(run.state, kFallRow);
    Vec level = load(run.state, kLevelRow);
    for (int i = 0; i < frames; ++i) {
      const Vec gap = hn::Abs(load(in, i)) - level;
      level =
          hn::IfThenElse(gap > zero(), hn::MulAdd(rise, gap, level), hn::MulAdd(fall, gap, level));
      if (out != nullptr) store(level, out, i);
    }
    store(flushed(level), run.state, kLevelRow);
    return level;
  }

 private:
  /// A time is that in which nine tenths of the way is gone.
  HWY_NOINLINE void tune(const UgenRun& run) const {
    for (int i = 0; i < 2; ++i) {
      const Vec seconds = first(run, firstTime_ + i);
      const Vec speed = hn::Neg(exponentialLessOne(splat(nepers_) / seconds));
      store(hn::IfThenElse(seconds > zero(), speed, splat(1)), run.state, kRiseRow + i);
    }
  }

  int firstTime_;
  float nepers_;
};

class Amplitude final : public Ugen {
 public:
  explicit Amplitude(const UgenSetup& setup)
      : Ugen({.stateRows = LevelFollower::kRows}),
        follower_(setup, 1),
        hearsWholeSlices_(setup.rate != Rate::kAudio && setup.inputs[0].rate == Rate::kAudio) {}

  void start(UgenRun& run) const noexcept override {
    const Vec level = hn::Abs(first(run, 0));
    follower_.start(run, level);
    store(level, run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    if (hearsWholeSlices_) {
      store(follower_.follow(run, run.in(0), kSliceFrames, nullptr), run.steady());
    } else {
      follower_.follow(run, run.in(0), run.frames, run.moving());
    }
  }

 private:
  LevelFollower follower_;
  /// Its speeds are still those for control rate, so it is 64 times too quick, as scsynth's is.
  bool hearsWholeSlices_;
};

/// The gain is worked out once a slice, and reached along a straight line.
class Compander final : public Ugen {
 public:
  enum Input : std::uint8_t { kIn, kControl, kThreshold, kSlopeBelow, kSlopeAbove, kClampTime };

  explicit Compander(const UgenSetup& setup)
      : Ugen({.stateRows = kGainRow + 1}), follower_(setup, kClampTime) {}

  void start(UgenRun& run) const noexcept override {
    follower_.start(run, zero());
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Vec level = follower_.follow(run, run.in(kControl), run.frames, nullptr);
    const Vec gain = load(run.state, kGainRow);
    const Vec slope = (gainAt(level, run) - gain) * splat(1.0F / kSliceFrames);
    const Signal in = run.in(kIn);
    float* const out = run.moving();
    const int frames = run.frames;
    Vec frame = zero();
    for (int i = 0; i < frames; ++i, frame = frame + splat(1)) {
      store(load(in, i) * hn::MulAdd(slope, frame, gain), out, i);
    }
    store(flushed(hn::MulAdd(slope, frame, gain)), run.state, kGainRow);
  }

 private:
  static constexpr int kGainRow = LevelFollower::kRows;

  HWY_INLINE static Vec gainAt(Vec level, const UgenRun& run) {
    const Vec threshold = first(run, kThreshold);
    const Vec slope =
        hn::IfThenElse(level < threshold, first(run, kSlopeBelow), first(run, kSlopeAbove));
    const Vec gain = exponential((slope - splat(1)) * logarithm(level / threshold));
    const Mask isUsable = hn::And(gain < splat(1e15F), hn::Or(level > zero(), slope > splat(1)));
    return hn::IfThenElse(hn::AndNot(slope == splat(1), isUsable), gain, splat(1));
  }

  LevelFollower follower_;
};

}  // namespace

UgenTypes describeFollowerUgens() {
  return {{"Amplitude", "ak", 3, 1, makeUgen<Amplitude>},
          {"Compander", "a", 7, 1, makeUgen<Compander>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
