
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"gain", 1, {}, "what it is multiplied by"},
});

class Vca final : public KernelOf<Vca> {
 public:
  explicit Vca(const UnitSetup& /*setup*/) {}

  void process(Run& run) noexcept override {
    mapTo(
        run.out[0], run.frames, [](Vec in, Vec gain) { return in * gain; }, run.in[kInputs["in"]],
        run.in[kInputs["gain"]]);
  }
};

}  // namespace

UnitType describeVca() {
  return {.name = "vca",
          .place = 150,
          .help = "Multiplies two signals: an amplifier, a mixer or a ring modulator.",
          .inputs = kInputs,
          .outputs = {{"out", "the product"}},
          .make = Vca::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
