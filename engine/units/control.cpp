#include "engine/ramp.h"
#include "engine/refusal.h"
#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/control.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Control final : public KernelOf<Control> {
 public:
  explicit Control(const UnitSetup& setup) {
    const double min = setup.settings[kMin];
    const double max = setup.settings[kMax];
    if (min == max) throw Refusal("min and max are both {}; a knob needs room to turn", min);
    if (setup.choice<Curve>(kCurve) == Curve::kExponential && !Ramp::canBeExponential(min, max)) {
      throw Refusal("curve exp needs min and max on one side of zero, not {} and {}", min, max);
    }
  }

  void process(Run& run) noexcept override {
    mapTo(run.out[0], run.frames, Unchanged{}, run.in[0]);
  }

 private:
  enum Setting : std::uint8_t { kMin, kMax, kCurve };
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& controlUnit() {
  static const UnitType kType{
      .name = "control",
      .help = "A named knob, which can feed many inputs. The node's own path sets its value.",
      .inputs = {{"value", 0, {}, "the knob's value"}},
      .outputs = {{"out", "the value, not held within min and max"}},
      .settings = {{"min", {}, 0, {}, "where a fader for it should start"},
                   {"max", {}, 1, {}, "where a fader for it should end"},
                   {"curve", {"lin", "exp"}, 0, {}, "how a fader should move between them"}},
      .makeKernel = POLEBANK_KERNEL(Control)};
  return kType;
}

}  // namespace polebank
#endif
