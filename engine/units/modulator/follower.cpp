#include <hwy/foreach_target.h>

#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kTimeRange{0, 10};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"attack", 0.005, kTimeRange, "seconds to rise 63% of the way"},
    {"release", 0.1, kTimeRange, "seconds to fall by 63%, which is 8.7 dB"},
});
constexpr auto kModes = tableOf({"peak", "rms"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"mode", kModes, 0, {}, "rms takes the mean of the power, over the attack time"},
});

class Follower final : public KernelOf<Follower> {
 public:
  explicit Follower(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        rate_(static_cast<float>(setup.format.rate)),
        isRms_(setup.choice(kSettings["mode"]) == kModes["rms"]) {}

  void process(Run& run) noexcept override {
    const Signal in = run.in[kInputs["in"]];
    std::array<Rows, 2> rows;
    const Signal attack =
        speedsOfLag(rows[0], run.frames, run.in[kInputs["attack"]], kTimeRange, rate_);
    const Signal release =
        speedsOfLag(rows[1], run.frames, run.in[kInputs["release"]], kTimeRange, rate_);
    Vec held = load(run.state, kHeldRow);
    Accumulator mean(run.state, kMeanRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec size = hn::Abs(load(in, i));
      // With the two stages apart, a steady tone reads its own level whatever the times are.
      if (isRms_) {
        mean.approach(size * size, load(attack, i));
        held = holdPeak(held, hn::Sqrt(hn::Abs(mean.value)), load(release, i));
      } else {
        held = holdPeak(held, size, load(release, i));
        mean.approach(held, load(attack, i));
      }
      store(isRms_ ? held : mean.value, run.out[0].rows, i);
    }
    store(held, run.state, kHeldRow);
    mean.save(run.state, kMeanRow);
  }

 private:
  enum StateRow : std::uint8_t { kHeldRow, kMeanRow, kCarryRow, kStateRows };

  float rate_;
  bool isRms_;
};

}  // namespace

UnitType describeFollower() {
  return {.name = "follower",
          .place = 165,
          .help = "An envelope follower, which tells how loud a signal is.",
          .inputs = kInputs,
          .outputs = {{"out", "the level"}},
          .settings = kSettings,
          .make = Follower::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
