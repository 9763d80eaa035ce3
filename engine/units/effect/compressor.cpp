#include <hwy/foreach_target.h>

#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kThresholdRange{-120, 24};
constexpr Range kRatioRange{1, 1'000};
constexpr Range kKneeRange{0, 48};
constexpr Range kTimeRange{0, 10};
constexpr Range kMakeupRange{-60, 60};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "goes to both sides"},
    {"left", 0, {}, "the left side"},
    {"right", 0, {}, "the right side"},
    {"side", 0, {}, "the side chain: a signal that it listens to, and does not pass on"},
    {"self", 1, {}, "how much it listens to its own sound; 0 leaves only the side chain"},
    {"threshold", -18, kThresholdRange, "dB at the peaks, where 0 is full scale"},
    {"ratio", 4, kRatioRange, "dB in for each dB out, above the threshold"},
    {"knee", 6, kKneeRange, "dB over which the curve bends, around the threshold"},
    {"attack", 0.005, kTimeRange, "seconds for the gain to go 63% of the way"},
    {"release", 0.1, kTimeRange, "seconds for the level that it has heard to fall 8.7 dB"},
    {"makeup", 0, kMakeupRange, "dB added afterwards"},
    {"expand", 1, kRatioRange, "dB out for each dB in, below the threshold; a high one is a gate"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"left", "the left side"},
    {"right", "the right side, which has the same gain"},
    {"gain", "that gain without the makeup, from 0 to 1"},
});

class Compressor final : public KernelOf<Compressor> {
 public:
  explicit Compressor(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}), rate_(static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    Rows gains;
    listen(run, gains);
    toCuts(run, gains);
    toGains(run, gains);

    Rows rows;
    const auto toFactor = [](Vec decibels) {
      return exponential(clamp(decibels, kMakeupRange) * splat(kNepersPerDecibel));
    };
    const Signal makeup = map(rows.data(), run.frames, toFactor, run.in[kInputs["makeup"]]);
    const Signal in = run.in[kInputs["in"]];
    for (int side = 0; side < 2; ++side) {
      const Signal own = run.in[kInputs["left"] + side];
      for (int i = 0; run.out[side].wanted && i < run.frames; ++i) {
        store((load(in, i) + load(own, i)) * load(gains.data(), i) * load(makeup, i),
              run.out[side].rows, i);
      }
    }
    mapTo(run.out[kOutputs["gain"]], run.frames, Unchanged{}, Signal{gains.data(), kLanes});
  }

 private:
  enum StateRow : std::uint8_t { kHeardRow, kCutRow, kCarryRow, kStateRows };

  /// A gate that is shut this far is silent, and has no further to come back from.
  static constexpr float kDeepestCut = 120;

  /// Fills `levels` with the peak level of the loudest thing that it hears.
  HWY_INLINE void listen(Run& run, Rows& levels) const {
    Rows rows;
    const Signal release =
        speedsOfLag(rows, run.frames, run.in[kInputs["release"]], kTimeRange, rate_);
    Vec heard = load(run.state, kHeardRow);
    for (int i = 0; i < run.frames; ++i) {
      const auto at = [&](int port) { return load(run.in[port], i); };
      const Vec own = hn::Max(hn::Abs(at(kInputs["in"]) + at(kInputs["left"])),
                              hn::Abs(at(kInputs["in"]) + at(kInputs["right"])));
      const Vec size = hn::Max(hn::Abs(own * at(kInputs["self"])), hn::Abs(at(kInputs["side"])));
      heard = holdPeak(heard, size, load(release, i));
      store(heard, levels.data(), i);
    }
    store(heard, run.state, kHeardRow);
  }

  /// From levels to the decibels that they should be turned down by. The knee is the parabola that
  /// meets both straight lines.
  HWY_INLINE static void toCuts(const Run& run, Rows& rows) {
    for (int i = 0; i < run.frames; ++i) {
      const auto at = [&](int port, Range range) { return clamp(load(run.in[port], i), range); };
      const Vec over = logarithm(load(rows.data(), i)) * splat(1 / kNepersPerDecibel) -
                       at(kInputs["threshold"], kThresholdRange);
      const Vec knee = hn::Max(at(kInputs["knee"], kKneeRange), splat(1e-6F));
      const Vec within = hn::Max(knee * splat(0.5F) - hn::Abs(over), zero());
      const Vec bend = within * within / (knee + knee);
      const Vec above = (hn::Max(over, zero()) + bend) *
                        (splat(1) - splat(1) / at(kInputs["ratio"], kRatioRange));
      const Vec below =
          (bend - hn::Min(over, zero())) * (at(kInputs["expand"], kRatioRange) - splat(1));
      store(hn::Min(above + below, splat(kDeepestCut)), rows.data(), i);
    }
  }

  HWY_INLINE void toGains(Run& run, Rows& rows) const {
    Rows speeds;
    const Signal attack =
        speedsOfLag(speeds, run.frames, run.in[kInputs["attack"]], kTimeRange, rate_);
    Accumulator cut(run.state, kCutRow);
    for (int i = 0; i < run.frames; ++i) {
      cut.approach(load(rows.data(), i), load(attack, i));
      store(exponential(cut.value * splat(-kNepersPerDecibel)), rows.data(), i);
    }
    cut.save(run.state, kCutRow);
  }

  float rate_;
};

}  // namespace

UnitType describeCompressor() {
  return {.name = "compressor",
          .place = 195,
          .help = "Turns loud passages down, or ducks under a side chain. It adds no delay.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .make = Compressor::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
