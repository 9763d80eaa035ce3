#include <hwy/foreach_target.h>

#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kCutoffRange{0.1F, 2'000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff", 10, kCutoffRange, "Hz at which it is 3 dB down"},
});

class DcBlock final : public KernelOf<DcBlock> {
 public:
  explicit DcBlock(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}), rate_(static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    const auto toLoss = [rate = rate_](Vec cutoff) {
      const HalfAngle angle(cyclesPerFrame(clamp(cutoff, kCutoffRange), rate));
      return angle.sin / (angle.sin + angle.cos);
    };
    Rows rows;
    const Signal losses = map(rows.data(), run.frames, toLoss, run.in[kInputs["cutoff"]]);
    const Signal in = run.in[kInputs["in"]];
    Vec last = load(run.state, kLastRow);
    Vec out = load(run.state, kOutRow);
    for (int i = 0; i < run.frames; ++i) {
      // Taking the difference first leaves no DC at all. Taking a low-pass away would leave enough
      // rounding to keep a voice from ending.
      const Vec change = load(in, i) - last;
      last = load(in, i);
      out = out + hn::NegMulAdd(load(losses, i), hn::MulAdd(splat(2), out, change), change);
      store(out, run.out[0].rows, i);
    }
    store(last, run.state, kLastRow);
    store(out, run.state, kOutRow);
  }

 private:
  enum StateRow : std::uint8_t { kLastRow, kOutRow, kStateRows };

  float rate_;
};

}  // namespace

UnitType describeDcBlock() {
  return {.name = "dcblock",
          .place = 145,
          .help = "Takes the offset out of a signal, by a one-pole high-pass.",
          .inputs = kInputs,
          .outputs = {{"out", "the signal, centred on 0"}},
          .make = DcBlock::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
