// Ramp and VarLag, which follow their input in straight lines, and IEnvGen.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "engine/ugens/envelopes/segment.h"
#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

int framesAtLeastOne(double frames) {
  return std::max(wholePart(frames), 1);
}

/// Takes a sample of its input at each interval, and reaches it by the next.
struct RampRule {
  float begin(const LaneFrame& now) {
    level = now.in(0);
    left = 1;
    return now.in(0);
  }

  float step(const LaneFrame& now) {
    const bool isAudio = now.run.frames > 1;
    if (isAudio && left == 0) aim(now);
    const double out = std::exchange(level, level + slope);
    if (--left == 0 && !isAudio) aim(now);
    return static_cast<float>(out);
  }

  void aim(const LaneFrame& now) {
    left = framesAtLeastOne(now.setting(1) * now.rate);
    slope = (now.in(0) - level) / left;
  }

  double level;
  double slope;
  int left;
};

/// The straight kind. sclang makes the others from EnvGen.
struct VarLagRule {
  enum Input : std::uint8_t { kTarget, kTime, kStart };

  float begin(const LaneFrame& now) {
    level = now.in(kStart);
    aim(now);
    return now.in(kStart);
  }

  float step(const LaneFrame& now) {
    if (now.setting(kTarget) != target) {
      aim(now);
    } else if (now.setting(kTime) != seconds) {
      stretch(now.setting(kTime));
    }
    const double out = level;
    level = left > 0 ? level + slope : target;
    left = std::max(left - 1, 0);
    return static_cast<float>(out);
  }

  void aim(const LaneFrame& now) {
    target = now.setting(kTarget);
    seconds = now.setting(kTime);
    left = framesAtLeastOne(seconds * now.rate);
    slope = (target - level) / left;
  }

  void stretch(float newSeconds) {
    const float ratio = newSeconds / std::exchange(seconds, newSeconds);
    if (left == 0) return;
    left = framesAtLeastOne(static_cast<float>(left) * ratio);
    slope = left > 1 ? slope / ratio : (target - level);
  }

  double level;
  double slope;
  int left;
  float target;
  float seconds;
};

/// As in scsynth, the envelope is that of the Synth's first slice.
class IndexedEnvelope final : public Ugen {
 public:
  explicit IndexedEnvelope(const UgenSetup& setup)
      : Ugen({.stateRows = setup.inputCount()}),
        stages_((setup.inputCount() - kFirstStage) / kInputsOfStage) {}

  void start(UgenRun& run) const noexcept override {
    for (int i = 0; i < run.step.inputCount; ++i) {
      std::copy_n(run.in(i).rows, run.pass.width, &run.stateAt(i, 0));
    }
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    const std::ptrdiff_t width = run.pass.width;
    const int frames = run.in(kIndex).steady() ? 1 : run.frames;
    float* const rows = frames == 1 ? run.steady() : run.moving();
    std::fill_n(rows, frames * width, 0.0F);
    for (const int lane : run.active()) {
      for (int i = 0; i < frames; ++i) {
        const float time = run.value(kIndex, lane, i) - run.stateAt(kOffset, lane);
        rows[i * width + lane] = levelAt(run, lane, time);
      }
    }
  }

 private:
  enum Input : std::uint8_t { kIndex, kOffset, kFirstLevel, kStages, kTotalTime, kFirstStage };
  enum InputOfStage : std::uint8_t { kTime, kShape, kCurvature, kLevel, kInputsOfStage };

  [[nodiscard]] float levelAt(const UgenRun& run, int lane, double time) const {
    float level = run.stateAt(kFirstLevel, lane);
    for (int stage = 0; stage < stages_ && time > 0; ++stage) {
      const auto input = [&](InputOfStage which) {
        return run.stateAt(kFirstStage + stage * kInputsOfStage + which, lane);
      };
      if (time < input(kTime)) {
        const EnvelopeShape shape = envelopeShapeOf(input(kShape));

        return EnvelopeSegment::spanning(level, input(kLevel), shape, input(kCurvature))
            .levelAt(time / input(kTime));
      }
      time -= input(kTime);
      level = input(kLevel);
    }
    return level;
  }

  int stages_;
};

}  // namespace

UgenTypes describeRampUgens() {
  return {
      {"Ramp", "ak", 2, 1, kMakeLaneRule<RampRule>},
      {"VarLag", "ak", 3, 1, kMakeLaneRule<VarLagRule>},
      {"IEnvGen", "ak", 5, 1, makeUgen<IndexedEnvelope>, 0,
       "The shape `hold` keeps the first level of its segment, where scsynth's goes to the last."}};
}

}  // namespace polebank
