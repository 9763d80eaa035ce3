// Pans and scales a voice. Its `channel` and `direct` are read where the voices are summed.
#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/out.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kPanRange{-1, 1};

class Out final : public KernelOf<Out> {
 public:
  explicit Out(const UnitSetup& /*setup*/) {}

  void process(Run& run) noexcept override {
    writeSide(run, -1, run.in[out_port::kLeft], run.out[0]);
    writeSide(run, 1, run.in[out_port::kRight], run.out[1]);
  }

 private:
  static void writeSide(const Run& run, float side, Signal unpanned, Output& output) {
    Rows rows;
    const auto equalPower = [side](Vec pan) {
      return sineNearZero(hn::MulAdd(clamp(pan, kPanRange), splat(side / 8), splat(1.0F / 8)));
    };
    const Signal share = map(rows.data(), run.frames, equalPower, run.in[out_port::kPan]);
    const auto mix = [](Vec in, Vec part, Vec own, Vec gain) {
      return hn::MulAdd(in, part, own) * gain;
    };
    mapTo(output, run.frames, mix, run.in[out_port::kIn], share, unpanned, run.in[out_port::kGain]);
  }
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& outUnit() {
  static const UnitType kType{
      .name = "out",
      .help = "Built into every instrument: where a voice leaves it.",
      .inputs = {{"in", 0, {}, "goes to both sides through the pan"},
                 {"pan", 0, POLEBANK_SHARED(kPanRange),
                  "left to right at equal power, so 0.707 on each side in the middle"},
                 {"left", 0, {}, "goes to the left side at gain 1"},
                 {"right", 0, {}, "goes to the right side at gain 1"},
                 {"gain", 1, {}, "scales both sides"},
                 {"channel",
                  0,
                  {0, limits::kMaxChannels - 1},
                  "the device channel of the left side; the right side takes the next"},
                 {"direct", 1, {}, "how much goes to the device; 0 leaves only the outputs below"}},
      .outputs = {{"left", "the left side, for an effect in another instrument"},
                  {"right", "the right side"}},
      .settings = {},
      .makeKernel = POLEBANK_KERNEL(Out)};
  return kType;
}

}  // namespace polebank
#endif
