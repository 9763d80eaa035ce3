#include <hwy/foreach_target.h>

#include "engine/ramp.h"
#include "engine/refusal.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"value", 0, {}, "the knob's value"},
});
constexpr auto kCurves = tableOf({"lin", "exp"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"min", {}, 0, {}, "where a fader for it should start"},
    {"max", {}, 1, {}, "where a fader for it should end"},
    {"curve", kCurves, 0, {}, "how a fader should move between them"},
});

class Control final : public KernelOf<Control> {
 public:
  explicit Control(const UnitSetup& setup) : KernelOf({.sharing = Sharing::kAnySettings}) {
    const double min = setup.settings[kSettings["min"]];
    const double max = setup.settings[kSettings["max"]];
    if (min == max) throw Refusal("min and max are both {}; a knob needs room to turn", min);
    if (setup.choice(kSettings["curve"]) == kCurves["exp"] && !Ramp::canBeExponential(min, max)) {
      throw Refusal("curve exp needs min and max on one side of zero, not {} and {}", min, max);
    }
  }

  void process(Run& run) noexcept override {
    mapTo(run.out[0], run.frames, Unchanged{}, run.in[kInputs["value"]]);
  }
};

}  // namespace

UnitType describeControl() {
  return {.name = "control",
          .place = 170,
          .help = "A named knob, which can feed many inputs. The node's own path sets its value.",
          .inputs = kInputs,
          .outputs = {{"out", "the value, not held within min and max"}},
          .settings = kSettings,
          .make = Control::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
