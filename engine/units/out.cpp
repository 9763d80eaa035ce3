// Pans and scales a voice. Its `channel` and `direct` are read where the voices are summed.
#include <hwy/foreach_target.h>

#include "engine/units/built_in.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

using out_port::kInputs;
using out_port::kOutputs;

class Out final : public KernelOf<Out> {
 public:
  explicit Out(const UnitSetup& /*setup*/) {}

  void process(Run& run) noexcept override {
    writeSide(run, -1, run.in[kInputs["left"]], run.out[kOutputs["left"]]);
    Output& right = run.out[kOutputs["right"]];
    right.isCopy = isAlways(run.in[kInputs["pan"]], 0) && isAlways(run.in[kInputs["left"]], 0) &&
                   isAlways(run.in[kInputs["right"]], 0);
    if (!right.isCopy) writeSide(run, 1, run.in[kInputs["right"]], right);
  }

 private:
  static void writeSide(const Run& run, float side, Signal unpanned, Output& output) {
    Rows rows;
    const auto equalPower = [side](Vec pan) {
      return sineNearZero(
          hn::MulAdd(clamp(pan, kInputs.entry("pan").range), splat(side / 8), splat(1.0F / 8)));
    };
    const Signal share = map(rows.data(), run.frames, equalPower, run.in[kInputs["pan"]]);
    const auto mix = [](Vec in, Vec part, Vec own, Vec gain) {
      return hn::MulAdd(in, part, own) * gain;
    };
    mapTo(output, run.frames, mix, run.in[kInputs["in"]], share, unpanned, run.in[kInputs["gain"]]);
  }
};

}  // namespace

UnitType describeOut() {
  return {.name = "out",
          .place = 210,
          .help = "Built into every instrument: where a voice leaves it.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .make = Out::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
