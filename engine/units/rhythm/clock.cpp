#include <hwy/foreach_target.h>

#include "engine/units/rhythm/pulse-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    kStepBeats,
    kStepSwing,
    {"width", 0.5, {0, 1}, "the share of each step for which out is 1"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"out", "a gate that opens with each step, and is shut while the beat is stopped"},
    {"ramp", "rises from 0 to 1 through each step"},
    {"tempo", "beats a minute"},
});

class Clock final : public KernelOf<Clock> {
 public:
  explicit Clock(const UnitSetup& setup) : environment_(*setup.environment) {}

  void process(Run& run) noexcept override {
    const Pulse pulse(run, environment_, run.in[kInputs["beats"]], run.in[kInputs["swing"]],
                      run.in[kInputs["width"]]);
    Output& gate = run.out[kOutputs["out"]];
    Output& ramp = run.out[kOutputs["ramp"]];
    gate.steady = !ramp.wanted && pulse.isSteady();
    for (int i = 0; i < (gate.steady ? 1 : run.frames); ++i) {
      pulse.forLanesAt(i, [&](int lane, const Pulse::Point& point) {
        if (gate.wanted) gate.rows[i * kLanes + lane] = point.isOpen ? 1 : 0;
        if (ramp.wanted) ramp.rows[i * kLanes + lane] = static_cast<float>(point.through);
      });
    }
    if (run.out[kOutputs["tempo"]].wanted) writeTempo(run, run.out[kOutputs["tempo"]]);
  }

 private:
  void writeTempo(const Run& run, Output& tempo) const {
    const Transport& transport = environment_.transport;
    const Frame first = environment_.origin + static_cast<Frame>(run.time);
    tempo.steady = first >= transport.since + transport.glide;
    for (int i = 0; i < (tempo.steady ? 1 : run.frames); ++i) {
      store(splat(static_cast<float>(transport.bpmAt(first + i))), tempo.rows, i);
    }
  }

  const Environment& environment_;
};

}  // namespace

UnitType describeClock() {
  return {
      .name = "clock",
      .place = 62,
      .help =
          "A gate in time with /tempo. Its steps count from beat 0, in /main and in every voice "
          "alike, so all clocks keep together.",
      .inputs = kInputs,
      .outputs = kOutputs,
      .make = Clock::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
