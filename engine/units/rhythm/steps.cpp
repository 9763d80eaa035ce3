#include <hwy/foreach_target.h>

#include <cmath>
#include <utility>
#include <vector>

#include "engine/units/rhythm/pulse-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr int kMostSteps = 1'024;
constexpr Range kLengthRange{0, kMostSteps};
constexpr Range kShiftRange{-kMostSteps, kMostSteps};
constexpr Range kGlideRange{0, 60};

constexpr auto kInputs = tableOf<InputSpec>({
    kStepBeats,
    kStepSwing,
    {"width", 0.5, {0, 1}, "the share of a step for which the gate is open; 1 ties it to the next"},
    {"glide", 0.06, kGlideRange, "seconds that pitch takes to slide across a tie"},
    {"length", 0, kLengthRange, "how many steps go round; 0 is as many as there are values"},
    {"shift", 0, kShiftRange, "how many values further on to read"},
    {"trigger", 0, {}, "with advance trigger, plays the next step, whose gate is open while it is"},
    {"reset", 0, {}, "with advance trigger, a trigger here makes the first step the next"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"out", "the value of the step"},
    {"gate", "opens for each step that is no rest"},
    {"held", "the value that last opened the gate, which lasts through rests"},
    {"pitch", "held as a key, in semitones from A4, with its slides"},
});
constexpr auto kAdvances = tableOf({"beat", "trigger"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"values", {}, 0, {}, "one for each step, as in \"36 0 48 36\"; 0 is a rest", kMostSteps},
    {"advance",
     kAdvances,
     0,
     {},
     "by the beat of /tempo, counted from beat 0, or by trigger in place of beats, swing and "
     "width"},
});

class Steps final : public KernelOf<Steps> {
 public:
  explicit Steps(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        environment_(*setup.environment),
        values_(setup.list.begin(), setup.list.end()),
        isTriggered_(setup.choice(kSettings["advance"]) == kAdvances["trigger"]) {
    if (values_.empty()) values_ = {1};
  }

  void process(Run& run) noexcept override {
    Lists lists{};
    for (const Segment& each : run.segments) {
      std::fill(lists.begin() + each.first, lists.end(), &kernelOf<Steps>(each).values_);
    }
    Rows values;
    Rows opens;
    const bool isSteady = isTriggered_ ? followTrigger(run, lists, values, opens)
                                       : followBeat(run, lists, values, opens);
    const std::ptrdiff_t stride = isSteady ? 0 : kLanes;
    play(run, {values.data(), stride}, {opens.data(), stride});
  }

 private:
  enum StateRow : std::uint8_t {
    kGateRow,
    kHeldRow,
    kSlideRow,  ///< how far pitch was from held when the slide began
    kLeftRow,   ///< the share of that which is still to go
    kCountRow,  ///< of triggers since the first step
    kTriggerRow,
    kResetRow,
    kStateRows
  };
  using Lists = std::array<const std::vector<float>*, kMaxLanes>;

  static std::int64_t lengthAt(const Run& run, int frame, int lane, const Lists& lists) {
    const std::int64_t length =
        std::llround(within(run.in[kInputs["length"]].row(frame)[lane], kLengthRange));
    return length > 0 ? length : std::ssize(*lists[lane]);
  }

  HWY_NOINLINE static float valueAt(const Run& run, int frame, int lane, const Lists& lists,
                                    double step) {
    const std::vector<float>& list = *lists[lane];
    const std::int64_t place =
        static_cast<std::int64_t>(step) % lengthAt(run, frame, lane, lists) +
        std::llround(within(run.in[kInputs["shift"]].row(frame)[lane], kShiftRange));
    return list[(place % std::ssize(list) + std::ssize(list)) % std::ssize(list)];
  }

  // These two return whether they have written only the first rows, as nothing moves.

  bool followBeat(const Run& run, const Lists& lists, Rows& values, Rows& opens) const {
    const Pulse pulse(run, environment_, run.in[kInputs["beats"]], run.in[kInputs["swing"]],
                      run.in[kInputs["width"]]);
    const bool isSteady =
        allSteady(run.in[kInputs["length"]], run.in[kInputs["shift"]]) && pulse.isSteady();
    const int lanes = run.segments.back().first + run.segments.back().count;
    for (int i = 0; i < (isSteady ? 1 : run.frames); ++i) {
      float value = 0;
      pulse.forLanesAt(i, [&](int lane, const Pulse::Point& point) {
        if (lane < lanes) value = valueAt(run, i, lane, lists, point.step);
        values.floats[i * kLanes + lane] = value;
        opens.floats[i * kLanes + lane] = point.isOpen ? 1 : 0;
      });
    }
    return isSteady;
  }

  static bool followTrigger(Run& run, const Lists& lists, Rows& values, Rows& opens) {
    const Signal trigger = run.in[kInputs["trigger"]];
    const Signal reset = run.in[kInputs["reset"]];
    const bool isSteady =
        allSteady(trigger, reset, run.in[kInputs["length"]], run.in[kInputs["shift"]]);
    const auto rises = [&](Signal signal, int frame, StateRow row) {
      const Vec isHigh = oneIf(load(signal, frame) > zero());
      const Mask hasRisen = isHigh > load(run.state, row);
      store(isHigh, run.state, row);
      return hasRisen;
    };
    const int lanes = run.segments.back().first + run.segments.back().count;
    float* counts = run.state + kCountRow * kLanes;
    for (int i = 0; i < (isSteady ? 1 : run.frames); ++i) {
      const Vec kept = hn::IfThenZeroElse(rises(reset, i, kResetRow), load(counts));
      store(kept + oneIf(rises(trigger, i, kTriggerRow)), counts);
      store(oneIf(load(trigger, i) > zero()) * oneIf(load(counts) > zero()), opens.data(), i);
      store(zero(), values.data(), i);
      for (int lane = 0; lane < lanes; ++lane) {
        if (counts[lane] > static_cast<float>(lengthAt(run, i, lane, lists))) counts[lane] = 1;
        values.floats[i * kLanes + lane] =
            valueAt(run, i, lane, lists, std::max(counts[lane] - 1, 0.0F));
      }
    }
    return isSteady;
  }

  void play(Run& run, Signal values, Signal opens) const {
    constexpr float kKeyOfA4 = 69;
    Vec gate = load(run.state, kGateRow);
    Vec held = load(run.state, kHeldRow);
    Vec slide = load(run.state, kSlideRow);
    Vec left = load(run.state, kLeftRow);
    bool isSteady = values.steady() && !any(left > zero());
    for (int i = 0; i < run.frames && (i == 0 || !isSteady); ++i) {
      const Vec value = load(values, i);
      const Mask isOpen = hn::And(load(opens, i) > zero(), value != zero());
      const Mask isNew = hn::And(isOpen, value != held);
      const Vec frames = clamp(load(run.in[kInputs["glide"]], i), kGlideRange) *
                         splat(static_cast<float>(environment_.rate));
      slide = hn::IfThenElse(isNew, held + slide * left - value, slide);
      left = hn::IfThenElse(isNew, gate, left);
      left = hn::Max(left - splat(1) / hn::Max(frames, splat(1)), zero());
      held = hn::IfThenElse(isNew, value, held);
      gate = oneIf(isOpen);
      isSteady = isSteady && !any(left > zero());

      const auto write = [&](int output, Vec row) {
        if (run.out[output].wanted) store(row, run.out[output].rows, i);
      };
      write(kOutputs["out"], value);
      write(kOutputs["gate"], gate);
      write(kOutputs["held"], held);
      write(kOutputs["pitch"], held - splat(kKeyOfA4) + slide * left);
    }
    for (std::size_t output = 0; output < kOutputs.size(); ++output) {
      run.out[output].steady =
          std::cmp_equal(output, kOutputs["pitch"]) ? isSteady : values.steady();
    }
    store(gate, run.state, kGateRow);
    store(held, run.state, kHeldRow);
    store(slide, run.state, kSlideRow);
    store(left, run.state, kLeftRow);
  }

  const Environment& environment_;
  std::vector<float> values_;
  bool isTriggered_;
};

}  // namespace

UnitType describeSteps() {
  return {.name = "steps",
          .place = 63,
          .help =
              "A step sequencer of one row. Rows of the same beats and swing keep together, so one "
              "can hold a line's keys, another its accents and a third its slides.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = Steps::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
