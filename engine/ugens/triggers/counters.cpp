// Stepper, TWindex, T2A and RunningSum.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

struct StepperRule {
  enum Input : std::uint8_t { kTrigger, kReset, kLeast, kMost, kStep, kResetValue };

  float begin(const LaneFrame& now) {
    count = wholePart(now.setting(kResetValue));
    return step(now);
  }

  float step(const LaneFrame& now) {
    const bool steps = trigger.rises(now.in(kTrigger));
    if (reset.rises(now.in(kReset))) {
      goTo(now, wholePart(now.setting(kResetValue)));
    } else if (steps) {
      goTo(now, std::int64_t{count} + wholePart(now.setting(kStep)));
    }
    return static_cast<float>(count);
  }

  void goTo(const LaneFrame& now, std::int64_t number) {
    const std::int64_t least = wholePart(now.setting(kLeast));
    const std::int64_t span = wholePart(now.setting(kMost)) - least + 1;
    const std::int64_t place = span == 0 ? 0 : (number - least) % span;
    count = static_cast<int>(least + (place < 0 ? place + span : place));
  }

  LaneTrigger trigger;
  LaneTrigger reset;
  int count;
};

struct WeightedIndexRule {
  enum Input : std::uint8_t { kTrigger, kNormalises, kFirstWeight };

  float begin(const LaneFrame& now) {
    trigger.last = 1;
    return index = choose(now);
  }

  float step(const LaneFrame& now) {
    if (trigger.rises(now.in(kTrigger))) index = choose(now);
    return index;
  }

  /// As in scsynth, weights that fall short of 1 leave the rest to an index past the end.
  float choose(const LaneFrame& now) {
    const int inputs = now.run.step.inputCount;
    double total = 0;
    for (int i = kFirstWeight; i < inputs; ++i) total += now.setting(i);
    double left = now.random(draws++) * (now.setting(kNormalises) == 1 ? total : 1);
    for (int i = kFirstWeight; i < inputs; ++i) {
      left -= now.setting(i);
      if (left <= 0) return static_cast<float>(i - kFirstWeight);
    }
    return static_cast<float>(inputs);
  }

  LaneTrigger trigger;
  std::uint32_t draws;
  float index;
};

/// T2A.
class TriggerToAudio final : public Ugen {
 public:
  explicit TriggerToAudio(const UgenSetup& /*setup*/) : Ugen({.stateRows = kRowsOf<LaneTrigger>}) {}

  void process(UgenRun& run) const noexcept override {
    const std::ptrdiff_t width = run.pass.width;
    std::fill_n(run.steady(), width, 0.0F);
    bool isSilent = true;
    for (const int lane : run.active()) {
      auto trigger = stateOf<LaneTrigger>(run, lane);
      if (trigger.rises(run.value(0, lane))) {
        if (std::exchange(isSilent, false)) std::fill_n(run.moving(), run.frames * width, 0.0F);
        const int frame = std::clamp(wholePart(run.value(1, lane)), 0, kSliceFrames - 1);
        if (frame < run.frames) run.moving()[frame * width + lane] = trigger.last;
      }
      keepState(run, lane, trigger);
    }
  }
};

struct RunningSumRule {
  float begin(const LaneFrame& now) {
    const std::span ring = now.run.memory(now.lane);
    length = std::min(std::max(wholePart(now.setting(1)), 1), static_cast<int>(ring.size()));
    return 0;
  }

  /// A second sum starts afresh with each round, so that no error or NaN outlives the next.
  float step(const LaneFrame& now) {
    if (length == 0) return 0;
    const float x = now.in(0);
    sum += static_cast<double>(x) - std::exchange(now.run.memory(now.lane)[place], x);
    sumOfRound += x;
    if (++place == length) {
      place = 0;
      sum = std::exchange(sumOfRound, 0);
    }
    return static_cast<float>(sum);
  }

  double sum;
  double sumOfRound;
  int place;
  int length;
};

class RunningSumUgen final : public LaneRuleUgen<RunningSumRule> {
 public:
  explicit RunningSumUgen(const UgenSetup& setup)
      : LaneRuleUgen(setup, {.hasMemory = true, .sizeInputs = {1}}) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return sizes[0] > 1 ? std::floor(sizes[0]) : 1;
  }
};

}  // namespace

UgenTypes describeCounterUgens() {
  return {{"Stepper", "ak", 6, 1, kMakeLaneRule<StepperRule>},
          {"TWindex", "ak", 2, 1, kMakeLaneRule<WeightedIndexRule>},
          {"T2A", "a", 2, 1, makeUgen<TriggerToAudio>},
          {"RunningSum", "ak", 2, 1, makeUgen<RunningSumUgen>}};
}

}  // namespace polebank
