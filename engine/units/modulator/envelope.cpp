// Each stage counts its progress from 0 to 1, so that a change of its time bends the curve instead
// of breaking it. What it runs over goes to the next, so that a loop keeps time at every rate.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>

#include "engine/dsp/envelope_points.h"
#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kScaleRange{0, 1'000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"gate", 0, {}, "starts it on rising above 0, and is open while it stays there"},
    {"time", 1, kScaleRange, "scales every time"},
    {"curve", 0, {}, "added to every curve"},
    {"level0", 0, {}, "added to the first level"},
    {"level1", 0, {}, "added to the level of point 1"},
    {"level2", 0, {}, "of point 2"},
    {"level3", 0, {}, "of point 3"},
    {"level4", 0, {}, "of point 4"},
    {"level5", 0, {}, "of point 5"},
    {"level6", 0, {}, "of point 6"},
    {"time1", 0, {}, "seconds added to the way to point 1"},
    {"time2", 0, {}, "to point 2"},
    {"time3", 0, {}, "to point 3"},
    {"time4", 0, {}, "to point 4"},
    {"time5", 0, {}, "to point 5"},
    {"time6", 0, {}, "to point 6"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"out", "the level"},
    {"done", "1 while it rests at the last point"},
});
constexpr auto kShapes =
    tableOf({"lin", "exp", "sine", "welch", "squared", "cubed", "step", "wait"});
constexpr auto kRestarts = tableOf({"auto", "first", "current"});
constexpr Range kPointRange{EnvelopePoints::kNone, EnvelopePoints::kMost};
constexpr auto kSettings = tableOf<SettingSpec>({
    {"points",
     {},
     0,
     {},
     "the first level, then a level, seconds and a curve for each point, \"0  1 0.005 0  0 0.5 "
     "-5\" "
     "unless given; a curve below 0 starts fast, and one above 0 slowly",
     1 + 3 * EnvelopePoints::kMost},
    {"hold", {}, EnvelopePoints::kNone, kPointRange, "the point to wait at while the gate is open"},
    {"loop",
     {},
     EnvelopePoints::kNone,
     kPointRange,
     "while the gate is open it repeats what follows this point, up to hold or the end"},
    {"shape", kShapes, 0, {}, "of the stages whose curve is 0"},
    {"restart",
     kRestarts,
     0,
     {},
     "the level that a new gate starts from; auto is current if the first and last are the same"},
});
constexpr std::array kUsualPoints{0.0, 1.0, 0.005, 0.0, 0.0, 0.5, -5.0};

class Envelope final : public KernelOf<Envelope> {
 public:
  explicit Envelope(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows, .releasingRow = kReleasingRow}),
        points_(setup.list.empty() ? std::span<const double>(kUsualPoints) : setup.list,
                setup.settings[kSettings["hold"]], setup.settings[kSettings["loop"]]),
        rate_(static_cast<float>(setup.format.rate)),
        shape_(setup.choice(kSettings["shape"])),
        restartsAtFirst_(setup.choice(kSettings["restart"]) == kRestarts["auto"]
                             ? points_.levels.front() != points_.levels.back()
                             : setup.choice(kSettings["restart"]) == kRestarts["first"]) {}

  void process(Run& run) noexcept override {
    const Signal gate = run.in[kInputs["gate"]];
    const bool isSettled = std::all_of(&run.in[kInputs["time"]], &run.in[kInputs["time6"]] + 1,
                                       [](Signal input) { return input.steady(); });
    Output& out = run.out[kOutputs["out"]];
    Output& done = run.out[kOutputs["done"]];
    State state(run.state);
    out.steady = done.steady = isSettled && gate.steady() && !any(state.moves) &&
                               !any(state.gate.changesAt(load(gate, 0)));
    Course course;
    for (int i = 0, frames = out.steady ? 1 : run.frames; i < frames; ++i) {
      const bool turns = any(state.gate.changesAt(load(gate, i)));
      if (HWY_UNLIKELY(turns)) followGate(run, i, state);
      if (turns || i == 0 || !isSettled) plot(run, i, state, course);
      state.progress.add(course.step);
      const Mask arrives = hn::And(state.moves, state.progress.value > splat(1 - 0x1p-22F));
      state.level =
          hn::IfThenElse(hn::AndNot(arrives, state.moves), levelOn(course, state), course.target);
      if (HWY_UNLIKELY(any(arrives))) goOn(run, i, arrives, state, course);
      if (out.wanted) store(state.level, out.rows, i);
      if (done.wanted)
        store(oneIf(hn::AndNot(state.moves, state.isAt(points_.last()))), done.rows, i);
    }
    state.save(run.state);
  }

 private:
  enum StateRow : std::uint8_t {
    kGateRow,
    kMovesRow,
    kPointRow,
    kFromRow,
    kLevelRow,
    kReleasingRow,
    kProgressRow,
    kCarryRow,
    kStateRows
  };
  static constexpr int kLastPointWithInputs = kInputs["level6"] - kInputs["level0"];

  struct State {
    HWY_INLINE explicit State(const float* rows)
        : gate(rows, kGateRow),
          moves(load(rows, kMovesRow) > zero()),
          point(load(rows, kPointRow)),
          from(load(rows, kFromRow)),
          level(load(rows, kLevelRow)),
          progress(rows, kProgressRow) {}

    HWY_INLINE void save(float* rows) const {
      gate.save(rows, kGateRow);
      store(oneIf(moves), rows, kMovesRow);
      store(point, rows, kPointRow);
      store(from, rows, kFromRow);
      store(level, rows, kLevelRow);
      store(oneIf(hn::AndNot(gate.isOpen(), moves)), rows, kReleasingRow);
      progress.save(rows, kProgressRow);
    }

    [[nodiscard]] HWY_INLINE Mask isAt(int number) const {
      return point == splat(static_cast<float>(number));
    }

    HWY_INLINE void setOut(Mask lanes, Vec toward) {
      moves = hn::Or(moves, lanes);
      point = hn::IfThenElse(lanes, toward, point);
      from = hn::IfThenElse(lanes, level, from);
      progress.set(lanes, zero());
    }

    Gate gate;
    Mask moves;
    Vec point;  ///< that it rests at, or moves toward
    Vec from;
    Vec level;
    Accumulator progress;
  };

  /// Where a stage leads, and how.
  struct Course {
    Vec target;
    Vec step;   ///< of progress in a frame
    Vec curve;  ///< the share of the way at progress x is (e^(curve x) - 1) * scale
    Vec scale;
    Mask isCurved;
  };

  HWY_NOINLINE void followGate(const Run& run, int frame, State& state) const {
    const Vec gate = load(run.in[kInputs["gate"]], frame);
    const Mask changes = state.gate.changesAt(gate);
    const Mask opens = state.gate.risesAt(gate);
    const Vec first = splat(points_.levels.front()) + load(run.in[kInputs["level0"]], frame);
    const Mask jumps = restartsAtFirst_ ? opens : hn::And(opens, state.isAt(0));
    state.level = hn::IfThenElse(jumps, first, state.level);
    state.setOut(opens, splat(1));
    if (points_.hold == EnvelopePoints::kNone) return;
    if (points_.hold == 0) {
      state.point = hn::IfThenZeroElse(opens, state.point);
      state.moves = hn::AndNot(opens, state.moves);
    }
    state.setOut(hn::AndNot(opens, changes), splat(static_cast<float>(points_.hold + 1)));
  }

  /// Takes the lanes that have arrived at a point on to the next, or lets them rest.
  HWY_NOINLINE void goOn(const Run& run, int frame, const Mask& arrives, State& state,
                         Course& course) const {
    // A stage too short for a frame takes one all the same, and the next ones make up for it.
    constexpr float kMostFramesOwed = 16;
    const Vec over = clamp((state.progress.value - splat(1)) / course.step, 0, kMostFramesOwed);
    const Mask isAtTurn = hn::And(state.gate.isOpen(), state.isAt(points_.turn()));
    const Mask loops = points_.loop == EnvelopePoints::kNone ? firstLanes(0) : isAtTurn;
    const Mask rests = hn::AndNot(loops, hn::Or(isAtTurn, state.isAt(points_.last())));
    const Vec behind = hn::IfThenElse(loops, splat(static_cast<float>(points_.loop)), state.point);
    state.moves = hn::AndNot(arrives, state.moves);
    state.setOut(hn::AndNot(rests, arrives), behind + splat(1));
    plot(run, frame, state, course);
    state.progress.set(arrives, over * course.step);
  }

  HWY_NOINLINE void plot(const Run& run, int frame, const State& state, Course& course) const {
    const Ints point = hn::ConvertTo(kInts, state.point);
    Vec target = hn::GatherIndex(kFloats, points_.levels.data(), point);
    Vec seconds = hn::GatherIndex(kFloats, points_.seconds.data(), point);
    Vec curve = hn::GatherIndex(kFloats, points_.curves.data(), point);
    for (int i = 0; i <= std::min(points_.last(), kLastPointWithInputs); ++i) {
      const Mask isThere = state.isAt(i);
      target = target + hn::IfThenElseZero(isThere, load(run.in[kInputs["level0"] + i], frame));
      if (i == 0) continue;
      seconds =
          seconds + hn::IfThenElseZero(isThere, load(run.in[kInputs["time1"] + i - 1], frame));
    }
    const Vec frames =
        seconds * clamp(load(run.in[kInputs["time"]], frame), kScaleRange) * splat(rate_);
    curve = curve + load(run.in[kInputs["curve"]], frame);
    if (shape_ == kShapes["exp"]) {
      curve = hn::IfThenElse(curve == zero(), curveOfEqualRatios(state.from, target), curve);
    }
    course.target = target;
    course.step = hn::IfThenElseZero(state.moves, splat(1) / hn::Max(frames, splat(1e-3F)));
    course.curve = clamp(curve, -EnvelopePoints::kSteepest, EnvelopePoints::kSteepest);
    course.isCurved = hn::Abs(curve) > splat(1e-5F);
    course.scale = splat(1) / exponentialLessOne(course.curve);
  }

  /// No ratio reaches 0, so a stage to or from there takes the curve of 80 dB.
  HWY_INLINE static Vec curveOfEqualRatios(Vec from, Vec to) {
    const Vec steep = hn::CopySign(splat(80 * kNepersPerDecibel), hn::Abs(to) - hn::Abs(from));
    return hn::IfThenElse(from * to > zero(), logarithm(to / from), steep);
  }

  [[nodiscard]] HWY_INLINE Vec levelOn(const Course& course, const State& state) const {
    const Vec x = state.progress.value;
    const Vec rise = course.target - state.from;
    Vec level = hn::MulAdd(rise, x, state.from);
    if (shape_ > kShapes["exp"]) bend(state.from, course.target, x, level);
    if (!any(course.isCurved)) return level;
    const Vec share = exponentialLessOne(course.curve * x) * course.scale;
    return hn::IfThenElse(course.isCurved, hn::MulAdd(rise, share, state.from), level);
  }

  HWY_NOINLINE void bend(const Vec& from, const Vec& to, const Vec& x, Vec& level) const {
    const Vec quarter = sine(x * splat(0.25F));
    switch (shape_) {
      case kShapes["sine"]: level = hn::MulAdd(to - from, quarter * quarter, from); break;
      case kShapes["welch"]:
        level = hn::IfThenElse(to > from, hn::MulAdd(to - from, quarter, from),
                               hn::MulAdd(from - to, sine((splat(1) - x) * splat(0.25F)), to));
        break;
      case kShapes["step"]: level = to; break;
      case kShapes["wait"]: level = from; break;
      default: {
        const bool isCubed = shape_ == kShapes["cubed"];
        const Vec inverse = splat(isCubed ? 1.0F / 3 : 0.5F);
        const Vec start = signedPower(from, inverse);
        const Vec root = hn::MulAdd(signedPower(to, inverse) - start, x, start);
        level = root * (isCubed ? root * root : hn::Abs(root));
      }
    }
  }

  EnvelopePoints points_;
  float rate_;
  int shape_;
  bool restartsAtFirst_;
};

}  // namespace

UnitType describeEnvelope() {
  return {.name = "envelope",
          .place = 161,
          .help =
              "An envelope through points of your own, numbered from 0 at the start. Without hold "
              "it plays to the end, however short the gate. With hold, a gate that closes sends it "
              "on to the point after that one.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = Envelope::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
