#include "engine/ugens/envelopes/course.h"

#include <algorithm>
#include <utility>

#include "engine/refusal.h"
#include "engine/ugens/triggers/lane_state.h"

namespace polebank {
namespace {

class EnvGenCourse final : public Course {
 public:
  explicit EnvGenCourse(const UgenSetup& setup)
      : Course(setup, true), mostStages_((setup.inputCount() - kFirstStage) / kInputsOfStage) {
    if (const float stages = setup.inputs[kStages].constant.value_or(0);
        stages > static_cast<float>(mostStages_)) {
      throw Refusal("the envelope has {} segments, and inputs for {}", stages, mostStages_);
    }
  }

 private:
  enum Input : std::uint8_t {
    kScale = 1,
    kBias,
    kTimeScale,
    kDoneAction,
    kFirstLevel,
    kStages,
    kReleaseNode,
    kLoopNode,
    kFirstStage
  };
  enum InputOfStage : std::uint8_t { kLevel, kTime, kShape, kCurvature, kInputsOfStage };

  void begin(Turn& turn) const override {
    turn.level = scaled(turn, kFirstLevel);
    turn.state.segment = EnvelopeSegment::restingAt(turn.level);
    turn.state.done = 1;  // until the gate opens
  }

  void arrive(Turn& turn) const override {
    const int next = turn.state.stage + 1;
    const bool isHeld = turn.state.gate == EnvelopeState::kOpen && next == releaseNode(turn);
    if (!isHeld || next >= stages(turn)) {
      goTo(turn, next);
    } else if (const int loop = indexWithin(turn.input(kLoopNode), stages(turn)); loop >= 0) {
      goTo(turn, loop);
    }
  }

  bool changeGate(Turn& turn, float old) const override {
    EnvelopeState& state = turn.state;
    const bool releases = old == EnvelopeState::kOpen && releaseNode(turn) >= 0;
    if (stages(turn) == 0 || (state.gate == EnvelopeState::kShut && !releases)) return false;
    if (state.gate == EnvelopeState::kForced) {
      const int last = stages(turn) - 1;
      const EnvelopeShape shape = shapeOf(turn, last);
      enter(turn, last, -1 - turn.gate,
            shape == EnvelopeShape::kStep ? EnvelopeShape::kHold : shape);
      return true;
    }
    if (state.segment.form == EnvelopeSegment::Form::kHeld) turn.level = state.segment.end;

    if (state.gate == EnvelopeState::kOpen) {
      state.done = 0;
      state.stage = -1;
      state.segment = EnvelopeSegment::restingAt(turn.level);
      arrive(turn);

    } else {
      goTo(turn, releaseNode(turn));
    }
    return true;
  }

  void goTo(Turn& turn, int stage) const {
    if (stage < stages(turn)) {
      enter(turn, stage, turn.input(inputOf(stage, kTime)) * turn.input(kTimeScale),
            shapeOf(turn, stage));
    } else {
      finish(turn, turn.input(kDoneAction));
    }
  }

  void enter(Turn& turn, int stage, float seconds, EnvelopeShape shape) const {
    const int frames = framesIn(seconds);
    const float end = scaled(turn, inputOf(stage, kLevel));

    turn.state.stage = stage;
    turn.state.segment = EnvelopeSegment::between(turn.level, end, frames, shape,
                                                  turn.input(inputOf(stage, kCurvature)));
    if (shape == EnvelopeShape::kStep && frames > 1) turn.level = end;
  }

  static int inputOf(int stage, InputOfStage which) {
    return kFirstStage + stage * kInputsOfStage + which;
  }
  static EnvelopeShape shapeOf(const Turn& turn, int stage) {
    return envelopeShapeOf(turn.input(inputOf(stage, kShape)));
  }
  static float scaled(const Turn& turn, int input) {
    return turn.input(input) * turn.input(kScale) + turn.input(kBias);
  }
  static int releaseNode(const Turn& turn) { return wholePart(turn.input(kReleaseNode)); }
  [[nodiscard]] int stages(const Turn& turn) const {
    return std::clamp(wholePart(turn.input(kStages)), 0, mostStages_);
  }

  int mostStages_;
};

/// Unlike EnvGen, it finishes its attack before it releases.
class LinenCourse final : public Course {
 public:
  explicit LinenCourse(const UgenSetup& setup) : Course(setup, true) {}

 private:
  enum Input : std::uint8_t { kGate, kAttackTime, kLevel, kReleaseTime, kDoneAction };
  enum Stage : std::uint8_t { kIdle, kAttack, kSustain, kRelease };

  void begin(Turn& turn) const override {
    turn.state.segment = EnvelopeSegment::restingAt(0);
    turn.state.stage = turn.input(kGate) <= EnvelopeState::kForced ? kSustain : kIdle;
  }

  void arrive(Turn& turn) const override {
    if (turn.state.stage == kRelease) {
      finish(turn, turn.input(kDoneAction));
    } else if (turn.state.gate == EnvelopeState::kOpen) {
      turn.state.stage = kSustain;
    } else {
      release(turn);
    }
  }

  bool changeGate(Turn& turn, float /*old*/) const override {
    EnvelopeState& state = turn.state;
    if (state.gate == EnvelopeState::kOpen) {
      state.done = 0;
      state.stage = kAttack;
      state.segment = EnvelopeSegment::between(turn.level, turn.input(kLevel),
                                               framesIn(turn.input(kAttackTime)));
      return true;
    }
    if (state.stage == kSustain) release(turn);
    return false;
  }

  void release(Turn& turn) const {
    const bool isForced = turn.state.gate == EnvelopeState::kForced;
    const int frames = framesIn(isForced ? -1 - turn.gate : turn.input(kReleaseTime));
    turn.state.stage = kRelease;
    turn.state.segment = EnvelopeSegment::between(turn.level, 0, frames);
    ++turn.state.segment.left;  // scsynth stays at the top for one more frame
  }
};

class LineCourse final : public Course {
 public:
  explicit LineCourse(const UgenSetup& setup)
      : Course(setup, false), isStraight_(setup.variant == kLine) {}

 private:
  enum Input : std::uint8_t { kStart, kEnd, kTime, kDoneAction };

  void begin(Turn& turn) const override {
    const int frames = framesIn(turn.input(kTime), 0.5);
    const auto shape = isStraight_ ? EnvelopeShape::kLinear : EnvelopeShape::kExponential;
    turn.state.segment =
        EnvelopeSegment::between(turn.input(kStart), turn.input(kEnd), frames, shape);

    // The first values are scsynth's.
    if (frames <= (isStraight_ ? 1 : 0)) {
      turn.level = turn.input(kEnd);
    } else {
      turn.level = isStraight_ ? turn.state.segment.levelWith(frames - 1) : turn.input(kStart);
    }
  }

  void arrive(Turn& turn) const override { finish(turn, turn.input(kDoneAction)); }

  bool isStraight_;
};

}  // namespace

std::unique_ptr<const Course> Course::make(const UgenSetup& setup) {
  switch (setup.variant) {
    case kEnvGen: return std::make_unique<EnvGenCourse>(setup);
    case kLinen: return std::make_unique<LinenCourse>(setup);
    default: return std::make_unique<LineCourse>(setup);
  }
}

Course::Course(const UgenSetup& setup, bool hasGate)
    : rate_(setup.sampleRate()),
      hasGate_(hasGate),
      followsGate_(hasGate && setup.inputs[0].rate != Rate::kScalar) {}

float Course::start(const UgenRun& run, int lane) const {
  Turn turn{.run = run, .lane = lane, .state = {}};
  begin(turn);
  if (hasGate_) heedGate(turn, turn.input(0));
  keepState(run, lane, turn.state);
  return turn.level;
}

void Course::play(const UgenRun& run, int lane, float* rows) const {
  Turn turn{.run = run, .lane = lane, .state = stateOf<EnvelopeState>(run, lane)};
  EnvelopeSegment& segment = turn.state.segment;
  const Signal gate = run.in(0);
  float* out = rows + lane;
  for (int i = 0; i < run.frames; ++i, out += run.pass.width) {
    const bool arrives = segment.left == 1;
    segment.left = std::max(segment.left - 1, 0);
    turn.level = segment.level();
    if (arrives) segment = EnvelopeSegment::restingAt(turn.level);
    const bool hasTurned = hasGate_ && heedGate(turn, gate.row(i)[lane]);
    if (arrives && !hasTurned) arrive(turn);
    *out = turn.level;
  }
  keepState(run, lane, turn.state);
}

bool Course::heedGate(Turn& turn, float gate) const {
  const float unopened = gate <= -1 ? EnvelopeState::kForced : EnvelopeState::kShut;
  const float old = std::exchange(turn.state.gate, gate > 0 ? EnvelopeState::kOpen : unopened);
  turn.gate = gate;
  return turn.state.gate != old && changeGate(turn, old);
}

int Course::framesIn(double seconds, double rounding) const {
  constexpr double kMostFrames = 0x1p31 - 2;
  const double frames = seconds * rate_ + rounding;
  return frames > 0 && frames < kMostFrames ? static_cast<int>(frames) : 0;
}

void Course::finish(Turn& turn, float doneAction) {
  turn.level = turn.state.segment.end;
  turn.state.segment = EnvelopeSegment::restingAt(turn.level);
  turn.state.done = 1;
  turn.run.finish(turn.lane, doneAction);
}

}  // namespace polebank
