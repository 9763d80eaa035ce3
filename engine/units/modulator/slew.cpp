#include <hwy/foreach_target.h>

#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kTimeRange{0, 600};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "where to go"},
    {"time", 0.1, kTimeRange, "seconds to go 99.9% of the way, or if linear to move by 1"},
    {"rise", 0, {}, "seconds added to time on the way up"},
    {"fall", 0, {}, "seconds added to time on the way down"},
});
constexpr auto kShapes = tableOf({"exp", "lin"});
constexpr auto kStarts = tableOf({"in", "zero"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"shape", kShapes, 0, {}, "exp slows down as it arrives; lin keeps to a top speed"},
    {"start", kStarts, 0, {}, "where it stands when its note starts"},
});

class Slew final : public KernelOf<Slew> {
 public:
  explicit Slew(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        rate_(static_cast<float>(setup.format.rate)),
        isLinear_(setup.choice(kSettings["shape"]) == kShapes["lin"]),
        startsAtInput_(setup.choice(kSettings["start"]) == kStarts["in"]) {}

  void process(Run& run) noexcept override {
    const Signal in = run.in[kInputs["in"]];
    Output& out = run.out[0];
    Accumulator level(run.state, kLevelRow);
    if (startsAtInput_) level.set(load(run.state, kStartedRow) == zero(), load(in, 0));
    store(splat(1), run.state, kStartedRow);
    out.steady = in.steady() && hn::AllTrue(kFloats, level.value == load(in, 0));
    const int frames = out.steady ? 1 : run.frames;

    std::array<Rows, 2> rows;
    const Signal ups = speeds(rows[0], frames, run.in[kInputs["time"]], run.in[kInputs["rise"]]);
    const Signal downs = speeds(rows[1], frames, run.in[kInputs["time"]], run.in[kInputs["fall"]]);
    for (int i = 0; i < frames; ++i) {
      const Vec target = load(in, i);
      const Vec gap = target - level.value;
      const Vec speed = hn::IfThenElse(gap > zero(), load(ups, i), load(downs, i));
      const Vec step = isLinear_ ? hn::CopySign(speed, gap) : speed * gap;
      level.add(step);
      level.set(hn::Abs(gap) <= hn::Max(hn::Abs(step), splat(kNearEnough)), target);
      store(level.value, out.rows, i);
    }
    level.save(run.state, kLevelRow);
  }

 private:
  enum StateRow : std::uint8_t { kStartedRow, kLevelRow, kCarryRow, kStateRows };

  /// Once it has arrived its output is steady, which makes all that follows cheaper.
  static constexpr float kNearEnough = 1e-9F;

  /// The largest step if it is linear, else the share of the way that a step takes.
  HWY_NOINLINE Signal speeds(Rows& rows, int frames, Signal time, Signal extra) const {
    const bool isSteady = allSteady(time, extra);
    for (int i = 0; i < (isSteady ? 1 : frames); ++i) {
      const Vec length = clamp(load(time, i) + load(extra, i), kTimeRange) * splat(rate_);
      store(isLinear_ ? splat(1) / hn::Max(length, splat(1e-20F))
                      : speedOfLag(length * splat(1 / kSixtyDecibels)),
            rows.data(), i);
    }
    return {rows.data(), isSteady ? 0 : kLanes};
  }

  float rate_;
  bool isLinear_;
  bool startsAtInput_;
};

}  // namespace

UnitType describeSlew() {
  return {.name = "slew",
          .place = 162,
          .help = "Follows its input gradually, which turns steps into glides.",
          .inputs = kInputs,
          .outputs = {{"out", "where it has got to"}},
          .settings = kSettings,
          .make = Slew::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
