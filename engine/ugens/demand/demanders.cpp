// The UGens that ask demand-rate ones for values, and make signals of them.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "engine/refusal.h"
#include "engine/ugens/envelopes/segment.h"
#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

/// Demand. After its own rows of state come the values that it holds.
class DemandOnTrigger final : public Ugen {
 public:
  explicit DemandOnTrigger(const UgenSetup& setup)
      : Ugen(
            {.stateRows = kRowsOf<State> + setup.outputs, .hasEffect = true, .hasDoneFlag = true}) {
    if (setup.outputs > setup.inputCount() - kFirstSource) {
      throw Refusal("it has more outputs than sources");
    }
  }

  void start(UgenRun& run) const noexcept override {
    for (int k = 0; k < run.step.outputCount; ++k) std::fill_n(run.steady(k), run.pass.width, 0.0F);
  }

  void process(UgenRun& run) const noexcept override {
    const std::ptrdiff_t width = run.pass.width;
    const int frames = run.in(kTrigger).steady() && run.in(kReset).steady() ? 1 : run.frames;
    for (int i = 0; i < frames; ++i) {
      for (const int lane : run.active()) step(run, lane, i);
      for (int k = 0; k < run.step.outputCount; ++k) {
        float* const rows = frames == 1 ? run.steady(k) : run.moving(k);
        std::copy_n(&held(run, k, 0), width, rows + i * width);
      }
    }
  }

 private:
  enum Input : std::uint8_t { kTrigger, kReset, kFirstSource };

  struct State {
    float done;
    LaneTrigger trigger;
    LaneTrigger reset;
  };

  static float& held(const UgenRun& run, int output, int lane) {
    return run.stateAt(kRowsOf<State> + output, lane);
  }

  static void step(const UgenRun& run, int lane, int frame) {
    auto state = stateOf<State>(run, lane);
    if (state.reset.rises(run.value(kReset, lane, frame))) {
      for (int k = 0; k < run.step.outputCount; ++k) run.reset(kFirstSource + k, lane);
    }
    if (state.trigger.rises(run.value(kTrigger, lane, frame))) {
      for (int k = 0; k < run.step.outputCount; ++k) {
        const float value = run.pull(kFirstSource + k, lane, frame);
        if (std::isnan(value)) {
          state.done = 1;
        } else {
          held(run, k, lane) = value;
        }
      }
    }
    keepState(run, lane, state);
  }
};

/// Counts down a stream of times. What is left of a frame is carried over, so it keeps the tempo.
struct DutyTimer {
  /// It rounds as scsynth does, to agree on the frame. A stream that has ended is never due again.
  void add(float seconds, const LaneFrame& now) {
    frames = seconds * static_cast<float>(now.rate) + static_cast<float>(frames);
  }

  [[nodiscard]] bool isDue() const { return frames <= 0; }

  double frames;
};

/// Duty holds each value, and TDuty gives it for one frame.
template <bool kHolds>
struct DutyRule {
  enum Input : std::uint8_t { kTime, kReset, kDoneAction, kLevel, kStartsWithGap };

  float begin(const LaneFrame& now) {
    if (now.rateOf(kReset) == Rate::kDemand) untilReset.add(now.pull(kReset), now);
    if (kHolds || now.in(kStartsWithGap) != 0) untilNext.add(now.pull(kTime), now);
    if (kHolds) pullLevel(now);
    return level;
  }

  float step(const LaneFrame& now) {
    if (resets(now)) {
      now.reset(kLevel);
      now.reset(kTime);
      untilNext = {};
    }
    if (!kHolds) level = 0;
    if (untilNext.isDue()) {
      untilNext.add(now.pull(kTime), now);
      const bool hasLevel = pullLevel(now);
      if (std::isnan(untilNext.frames) || (kHolds && !hasLevel)) {
        now.run.finish(now.lane, now.setting(kDoneAction));
      }
    }
    --untilNext.frames;
    return level;
  }

  bool resets(const LaneFrame& now) {
    if (now.rateOf(kReset) != Rate::kDemand) return trigger.rises(now.in(kReset));
    if (untilReset.isDue()) {
      untilReset.add(now.pull(kReset), now);
      return true;
    }
    --untilReset.frames;
    return false;
  }

  bool pullLevel(const LaneFrame& now) {
    const float next = now.pull(kLevel);
    if (!std::isnan(next)) level = next;
    return !std::isnan(next);
  }

  DutyTimer untilNext;
  DutyTimer untilReset;
  LaneTrigger trigger;
  float level;
};

struct DemandEnvelopeRule {
  enum Input : std::uint8_t {
    kLevel,
    kTime,
    kShape,
    kCurvature,
    kGate,
    kReset,
    kScale,
    kBias,
    kTimeScale,
    kDoneAction
  };

  float begin(const LaneFrame& now) {
    level = pullOr(now, kLevel, 0);
    segment = EnvelopeSegment::restingAt(level);
    isRunning = 1;
    return step(now);
  }

  float step(const LaneFrame& now) {
    if (trigger.rises(now.in(kReset))) restart(now);
    if (isRunning != 0 && timer.isDue()) turn(now);
    if (isRunning != 0) {
      --timer.frames;
      const bool jumps = segment.form == EnvelopeSegment::Form::kHeld && timer.isDue();
      level = jumps ? segment.end : segment.levelAt(1 - timer.frames / frames);
    }
    if (now.frame == now.run.frames - 1) {
      const float gate = now.in(kGate);
      isRunning = gate > 0 ? 1 : 0;
      if (gate > 0 && gate < 1) isReleased = 1;
    }
    return level;
  }

  void restart(const LaneFrame& now) {
    for (const int input : {kLevel, kTime, kShape, kCurvature}) now.reset(input);
    const float firstLevel = pullOr(now, kLevel, level);
    if (now.in(kReset) > 1) level = firstLevel;
    isReleased = 0;
    isRunning = 1;
    timer = {};
  }

  void turn(const LaneFrame& now) {
    if (std::exchange(isReleased, 0) != 0) {
      isRunning = 0;
      now.run.finish(now.lane, now.setting(kDoneAction));
      return;
    }
    const float seconds = now.pull(kTime);
    if (std::isnan(seconds)) {
      rest(level, std::numeric_limits<float>::max());
      return;
    }
    timer.add(seconds * pullOr(now, kTimeScale, 1), now);
    shape = pullOr(now, kShape, shape);
    curvature = pullOr(now, kCurvature, curvature);
    const float end = now.pull(kLevel) * pullOr(now, kScale, 1) + pullOr(now, kBias, 0);
    if (std::isnan(end)) {
      rest(segment.end, 0);
      isReleased = 1;
    } else if (timer.frames > 1 && std::isfinite(timer.frames)) {
      frames = timer.frames;
      segment = EnvelopeSegment::spanning(level, end, envelopeShapeOf(shape), curvature);
    } else {
      rest(timer.frames > 1 ? level : end, std::min(timer.frames, 1e30));
    }
  }

  void rest(float where, double howLong) {
    segment = EnvelopeSegment::restingAt(where);
    timer.frames = howLong;
    frames = std::max(howLong, 1.0);
  }

  static float pullOr(const LaneFrame& now, int input, float otherwise) {
    const float value = now.pull(input);
    return std::isnan(value) ? otherwise : value;
  }

  DutyTimer timer;
  double frames;  ///< of the whole segment
  EnvelopeSegment segment;
  LaneTrigger trigger;
  float level;
  float shape;
  float curvature;
  int isRunning;
  int isReleased;  ///< so it stops at the end of the segment
};

}  // namespace

UgenTypes describeDemandUgens() {
  return {{"Demand", "ak", 2, UgenType::kAnyOutputs, makeUgen<DemandOnTrigger>},
          {"Duty", "ak", 4, 1, makeLaneRuleWithEffect<DutyRule<true>>},
          {"TDuty", "ak", 5, 1, makeLaneRuleWithEffect<DutyRule<false>>},
          {"DemandEnvGen", "ak", 10, 1, makeLaneRuleWithEffect<DemandEnvelopeRule>, 0,
           "It has the shape `hold`, which scsynth's lacks. At audio rate, a reset at control rate "
           "acts at once, and not a slice later."}};
}

}  // namespace polebank
