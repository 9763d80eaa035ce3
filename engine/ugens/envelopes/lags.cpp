// The UGens that follow their input with one pole: the lags and the decays.
#include <hwy/foreach_target.h>

#include <array>

#include "engine/ugens/filters/feedback-inl.h"
#include "engine/ugens/ugen-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// The part of the way that is gone in each frame. When its time changes, it slides over a run.
struct Pace {
  static constexpr int kRows = 2;  ///< the time, and the part

  static void start(const UgenRun& run, int input, int row, float rate) {
    store(first(run, input), run.state, row);
    store(partFor(first(run, input) * splat(rate)), run.state, row + 1);
  }

  HWY_INLINE static Pace of(const UgenRun& run, int input, int row, float rate) {
    const Vec old = load(run.state, row + 1);
    if (!anyActive(run, hn::Not(first(run, input) == load(run.state, row)))) return {old, zero()};
    start(run, input, row, rate);
    return {old, (load(run.state, row + 1) - old) / splat(static_cast<float>(run.frames))};
  }

  HWY_NOINLINE static Vec partFor(Vec frames) {
    const Vec part = hn::Neg(exponentialLessOne(splat(-kSixtyDecibels) / frames));
    return hn::IfThenElse(frames > zero(), part, splat(1));
  }

  Vec part;
  Vec slope;
};

/// It adds up the way gone since the run began. Added to the level itself, the small steps of a
/// long lag would be lost in rounding, and it would stop short.
struct LagPole {
  static constexpr int kRows = 2;  ///< the level, and the remainder that is too small for it

  [[nodiscard]] HWY_INLINE Vec gapTo(Vec in) const { return in - from - gone; }

  HWY_INLINE Vec follow(Vec in, Vec part) {
    gone = hn::MulAdd(part, gapTo(in), gone);
    return from + gone;
  }

  HWY_INLINE void keep(float* rows, int row) const {
    const Vec level = from + gone;
    store(flushed(level), rows, row);
    store(flushed(gone - (level - from)), rows, row + 1);
  }

  Vec from;
  Vec gone;
};

/// Poles in a row. If it is uneven, a third input gives it a pace of its own for falling.
template <int kPoles, bool kIsUneven>
class Lag final : public Ugen {
 public:
  explicit Lag(const UgenSetup& setup)
      : Ugen({.stateRows = rowOf(kPoles)}), rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    Pace::start(run, 1, 0, rate_);
    if (kIsUneven) Pace::start(run, 2, Pace::kRows, rate_);
    for (int pole = 0; pole < kPoles; ++pole) store(first(run, 0), run.state, rowOf(pole));
    store(first(run, 0), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    Pace up = Pace::of(run, 1, 0, rate_);
    Pace down = kIsUneven ? Pace::of(run, 2, Pace::kRows, rate_) : up;
    const Signal in = run.in(0);
    std::array<LagPole, kPoles> poles;
    bool hasArrived = in.steady();
    for (int pole = 0; pole < kPoles; ++pole) {
      poles[pole] = {load(run.state, rowOf(pole)), load(run.state, rowOf(pole) + 1)};
      hasArrived = hasArrived && !anyActive(run, hn::Not(poles[pole].from == first(run, 0)));
    }
    if (hasArrived) {
      store(first(run, 0), run.steady());
      return;
    }
    float* const rows = run.moving();
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      up.part = up.part + up.slope;
      down.part = down.part + down.slope;
      store(follow(poles, load(in, i), up.part, down.part), rows, i);
    }
    for (int pole = 0; pole < kPoles; ++pole) poles[pole].keep(run.state, rowOf(pole));
  }

 private:
  static constexpr int rowOf(int pole) {
    return (kIsUneven ? 2 : 1) * Pace::kRows + pole * LagPole::kRows;
  }

  HWY_INLINE static Vec follow(std::array<LagPole, kPoles>& poles, Vec x, Vec up, Vec down) {
    Vec part = up;
#pragma GCC unroll 3
    for (int pole = 0; pole < kPoles; ++pole) {
      // In scsynth the third pole goes by whether the second is rising.
      if (kIsUneven && pole < 2) part = hn::IfThenElse(poles[pole].gapTo(x) > zero(), up, down);
      x = poles[pole].follow(x, part);
    }
    return x;
  }

  float rate_;
};

/// The variant is the number of times that it has. Decay2 takes its attack away from its decay.
class Decay final : public Ugen {
 public:
  explicit Decay(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsEach * setup.variant}),
        times_(setup.variant),
        rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    for (int i = 0; i < times_; ++i) Pace::start(run, times_ - i, i * kRowsEach, rate_);
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    if (times_ == 1) {
      play<false>(run);
    } else {
      play<true>(run);
    }
  }

 private:
  static constexpr int kRowsEach = Pace::kRows + 1;

  struct Tail {
    HWY_INLINE Vec next(Vec in) {
      level = hn::NegMulAdd(pace.part, level, level) + in;
      pace.part = pace.part + pace.slope;
      return level;
    }

    Pace pace;
    Vec level;
  };

  [[nodiscard]] HWY_INLINE Tail tailOf(const UgenRun& run, int which) const {
    return {Pace::of(run, times_ - which, which * kRowsEach, rate_),
            load(run.state, which * kRowsEach + Pace::kRows)};
  }

  template <bool kHasAttack>
  void play(const UgenRun& run) const {
    Tail decay = tailOf(run, 0);
    Tail attack = kHasAttack ? tailOf(run, 1) : decay;
    const Signal in = run.in(0);
    const Vec activity = hn::Abs(first(run, 0)) + hn::Abs(decay.level) + hn::Abs(attack.level);
    if (in.steady() && !anyActive(run, hn::Not(activity == zero()))) {
      store(zero(), run.steady());
      return;
    }
    float* const rows = run.moving();
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      const Vec x = load(in, i);
      store(kHasAttack ? decay.next(x) - attack.next(x) : decay.next(x), rows, i);
    }
    store(flushed(decay.level), run.state, Pace::kRows);
    if (kHasAttack) store(flushed(attack.level), run.state, kRowsEach + Pace::kRows);
  }

  int times_;
  float rate_;
};

}  // namespace

UgenTypes describeLagUgens() {
  return {{"Lag", "ak", 2, 1, makeUgen<Lag<1, false>>},
          {"Lag2", "ak", 2, 1, makeUgen<Lag<2, false>>},
          {"Lag3", "ak", 2, 1, makeUgen<Lag<3, false>>},
          {"LagUD", "ak", 3, 1, makeUgen<Lag<1, true>>},
          {"Lag2UD", "ak", 3, 1, makeUgen<Lag<2, true>>},
          {"Lag3UD", "ak", 3, 1, makeUgen<Lag<3, true>>},
          {"Decay", "ak", 2, 1, makeUgen<Decay>, 1},
          {"Decay2", "ak", 3, 1, makeUgen<Decay>, 2}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
