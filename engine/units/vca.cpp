#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/vca.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

class Vca final : public KernelOf<Vca> {
 public:
  explicit Vca(const UnitSetup& /*setup*/) {}

  void process(Run& run) noexcept override {
    mapTo(
        run.out[0], run.frames, [](Vec in, Vec gain) { return in * gain; }, run.in[kIn],
        run.in[kGain]);
  }

 private:
  enum Input : std::uint8_t { kIn, kGain };
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& vcaUnit() {
  static const UnitType kType{
      .name = "vca",
      .help = "Multiplies two signals: an amplifier, a mixer or a ring modulator.",
      .inputs = {{"in", 0, {}, "the signal"}, {"gain", 1, {}, "what it is multiplied by"}},
      .outputs = {{"out", "the product"}},
      .settings = {},
      .makeKernel = POLEBANK_KERNEL(Vca)};
  return kType;
}

}  // namespace polebank
#endif
