// The UGens that make, count and follow triggers, and those that hold a value.
#include <hwy/foreach_target.h>

#include <cstdint>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/triggers/rule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Runs for a time from a trigger, and heeds no other until the frame after that.
struct Countdown {
  struct Phase {
    Mask starts;
    Mask ends;
    Mask runs;
  };

  HWY_INLINE Phase step(RuleFrame now) {
    const Vec wanted = hn::MulAdd(now.setting(1), splat(now.rate), splat(0.5F));
    const Vec frames = hn::IfThenElse(wanted > splat(1), hn::Min(wanted, splat(2e9F)), splat(1));
    const auto isIdle = left == splatInt(0);
    const Mask starts = hn::And(trigger.rises(now.in(0)), hn::RebindMask(kFloats, isIdle));
    const Mask ends = hn::RebindMask(kFloats, left == splatInt(1));
    left = hn::IfThenElse(hn::RebindMask(kInts, starts), hn::ConvertTo(kInts, frames),
                          hn::IfThenZeroElse(isIdle, left - splatInt(1)));
    return {starts, ends, hn::RebindMask(kFloats, left > splatInt(0))};
  }

  TriggerEdge trigger;
  Ints left;
};

struct Trig1 {
  HWY_INLINE Vec step(RuleFrame now) { return oneIf(countdown.step(now).runs); }

  Countdown countdown;
};

struct Trig {
  HWY_INLINE Vec step(RuleFrame now) {
    const Countdown::Phase phase = countdown.step(now);
    level = hn::IfThenElse(phase.starts, now.in(0), level);
    return hn::IfThenElseZero(phase.runs, level);
  }

  Countdown countdown;
  Vec level;
};

struct TDelay {
  HWY_INLINE Vec step(RuleFrame now) { return oneIf(countdown.step(now).ends); }

  Countdown countdown;
};

struct PulseCount {
  HWY_INLINE Vec step(RuleFrame now) {
    count = hn::IfThenZeroElse(reset.rises(now.in(1)), count + oneIf(trigger.rises(now.in(0))));
    return count;
  }

  TriggerEdge trigger;
  TriggerEdge reset;
  Vec count;
};

struct PulseDivider {
  HWY_INLINE Vec begin(RuleFrame now) {
    count = hn::Floor(now.setting(2) + splat(0.5F));
    return step(now);
  }

  HWY_INLINE Vec step(RuleFrame now) {
    const Mask counts = trigger.rises(now.in(0));
    count = count + oneIf(counts);
    const Mask fires = hn::And(counts, count >= hn::Trunc(now.setting(1)));
    count = hn::IfThenZeroElse(fires, count);
    return oneIf(fires);
  }

  TriggerEdge trigger;
  Vec count;
};

struct ToggleFlipFlop {
  HWY_INLINE Vec begin(RuleFrame /*now*/) const { return level; }

  HWY_INLINE Vec step(RuleFrame now) {
    return level = hn::IfThenElse(trigger.rises(now.in(0)), splat(1) - level, level);
  }

  TriggerEdge trigger;
  Vec level;
};

struct SetResetFlipFlop {
  HWY_INLINE Vec step(RuleFrame now) {
    level = hn::Max(level, oneIf(set.rises(now.in(0))));
    return level = hn::IfThenZeroElse(reset.rises(now.in(1)), level);
  }

  TriggerEdge set;
  TriggerEdge reset;
  Vec level;
};

struct Latch {
  HWY_INLINE static Vec begin(RuleFrame now) {
    return hn::IfThenElseZero(now.in(1) > zero(), now.in(0));
  }

  HWY_INLINE Vec step(RuleFrame now) {
    return level = hn::IfThenElse(trigger.rises(now.in(1)), now.in(0), level);
  }

  TriggerEdge trigger;
  Vec level;
};

struct Gate {
  HWY_INLINE Vec step(RuleFrame now) {
    return level = hn::IfThenElse(now.in(1) > zero(), now.in(0), level);
  }

  Vec level;
};

struct Schmidt {
  HWY_INLINE Vec step(RuleFrame now) {
    const Vec x = now.in(0);
    return level = hn::IfThenElse(level > zero(), splat(1) - oneIf(x < now.setting(1)),
                                  oneIf(x > now.setting(2)));
  }

  Vec level;
};

enum class Extreme : std::uint8_t { kLeast, kMost, kLargest };

/// A trigger starts it afresh, from the next frame, or from the next slice if it is at control
/// rate.
template <Extreme kWhich>
struct RunningExtreme {
  HWY_INLINE Vec begin(RuleFrame now) { return level = now.in(0); }

  HWY_INLINE Vec step(RuleFrame now) {
    Vec x = now.in(0);
    if (kWhich == Extreme::kLargest) {
      // At control rate, Peak looks at every frame of an audio signal.
      const bool takesSlice = now.run.frames == 1 && !now.run.in(0).steady();
      x = takesSlice ? largestSize(now.run.in(0), kSliceFrames) : hn::Abs(x);
    }
    const Vec extreme = kWhich == Extreme::kLeast ? hn::Min(level, x) : hn::Max(level, x);
    level = extreme;
    isDue = hn::Max(isDue, oneIf(reset.rises(now.in(1))));
    if (now.frame == now.run.frames - 1 || rateOfInput(now.run, 1) == Rate::kAudio) {
      level = hn::IfThenElse(isDue > zero(), x, extreme);
      isDue = zero();
    }
    return extreme;
  }

  TriggerEdge reset;
  Vec isDue;
  Vec level;
};

struct PeakFollower {
  HWY_INLINE Vec begin(RuleFrame now) {
    decay = now.setting(1);
    return level = now.in(0);
  }

  HWY_INLINE Vec step(RuleFrame now) {
    const Vec size = hn::Abs(now.in(0));
    const int left = now.run.frames - now.frame;
    decay = hn::MulAdd(now.setting(1) - decay, splat(1.0F / static_cast<float>(left)), decay);
    return level = hn::IfThenElse(size < level, hn::MulAdd(decay, level - size, size), size);
  }

  Vec decay;
  Vec level;
};

struct LastValue {
  HWY_INLINE Vec begin(RuleFrame now) { return last = current = now.in(0); }

  HWY_INLINE Vec step(RuleFrame now) {
    const Mask changes = hn::Abs(now.in(0) - current) >= now.setting(1);
    last = hn::IfThenElse(changes, current, last);
    current = hn::IfThenElse(changes, now.in(0), current);
    return last;
  }

  Vec current;
  Vec last;
};

/// When both change alike, it stays with the same one.
template <bool kWantsMost>
struct ByChange {
  HWY_INLINE Vec step(RuleFrame now) {
    const Vec lead = hn::Abs(now.in(1) - b) - hn::Abs(now.in(0) - a);
    leadOfB = hn::IfThenElse(lead == zero(), leadOfB, lead);
    a = now.in(0);
    b = now.in(1);
    return hn::IfThenElse(leadOfB > zero(), kWantsMost ? b : a, kWantsMost ? a : b);
  }

  Vec a;
  Vec b;
  Vec leadOfB;
};

struct SlewLimit {
  HWY_INLINE Vec begin(RuleFrame now) { return level = now.in(0); }

  HWY_INLINE Vec step(RuleFrame now) {
    const Vec seconds = splat(1 / now.rate);
    const Vec up = now.setting(1) * seconds;
    const Vec down = hn::Neg(now.setting(2) * seconds);
    const Vec gap = now.in(0) - level;
    const Mask isLimited = hn::Or(gap > up, gap < down);

    // What rounding takes from one step is given to the next, or a slow slope would stall.
    const Vec rise = hn::Max(hn::Min(gap, up), down) + owed;
    const Vec next = hn::IfThenElse(isLimited, level + rise, now.in(0));
    owed = hn::IfThenElseZero(isLimited, rise - (next - level));
    return level = next;
  }

  Vec level;
  Vec owed;
};

/// T2K.
struct HighestOfSlice {
  HWY_INLINE static Vec begin(RuleFrame now) { return now.in(0); }

  HWY_INLINE Vec step(RuleFrame now) {
    const Signal in = now.run.in(0);
    highest = zero();
    for (int i = 0; i < (in.steady() ? 1 : kSliceFrames); ++i)
      highest = hn::Max(highest, load(in, i));
    return highest;
  }

  Vec highest;
};

}  // namespace

UgenTypes describeTriggerUgens() {
  return {{"Trig", "ak", 2, 1, kMakeRule<Trig>},
          {"Trig1", "ak", 2, 1, kMakeRule<Trig1>},
          {"TDelay", "ak", 2, 1, kMakeRule<TDelay>},
          {"PulseCount", "ak", 2, 1, kMakeRule<PulseCount>},
          {"PulseDivider", "ak", 3, 1, kMakeRule<PulseDivider>},
          {"ToggleFF", "ak", 1, 1, kMakeRule<ToggleFlipFlop>},
          {"SetResetFF", "ak", 2, 1, kMakeRule<SetResetFlipFlop>},
          {"Latch", "ak", 2, 1, kMakeRule<Latch>},
          {"Gate", "ak", 2, 1, kMakeRule<Gate>},
          {"Schmidt", "aki", 3, 1, kMakeRule<Schmidt>},
          {"Peak", "ak", 2, 1, kMakeRule<RunningExtreme<Extreme::kLargest>>},
          {"RunningMin", "ak", 2, 1, kMakeRule<RunningExtreme<Extreme::kLeast>>},
          {"RunningMax", "ak", 2, 1, kMakeRule<RunningExtreme<Extreme::kMost>>},
          {"PeakFollower", "ak", 2, 1, kMakeRule<PeakFollower>, 0,
           "At audio rate it stays stable while `decay` changes."},
          {"LastValue", "ak", 2, 1, kMakeRule<LastValue>},
          {"MostChange", "ak", 2, 1, kMakeRule<ByChange<true>>},
          {"LeastChange", "ak", 2, 1, kMakeRule<ByChange<false>>},
          {"Slew", "ak", 3, 1, kMakeRule<SlewLimit>},
          {"T2K", "k", 1, 1, kMakeRule<HighestOfSlice>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
