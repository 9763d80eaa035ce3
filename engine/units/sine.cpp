
#include <hwy/foreach_target.h>

#include "engine/simd/phase-inl.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 440, {}, "Hz; may pass through zero"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"phase", 0, {}, "cycles added to the phase"},
    {"amp", 1, {}, "peak level"},
});

class Sine final : public KernelOf<Sine> {
 public:
  explicit Sine(const UnitSetup& setup)
      : KernelOf({.stateRows = 1}), rate_(static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    Words phase = loadWords(run.state, 0);
    for (int i = 0; i < run.frames; ++i) {
      const Vec frequency = load(hertz, i);
      const Vec wave = sine(toCycles(phase) + load(run.in[kInputs["phase"]], i));
      const Mask belowNyquist = hn::Abs(frequency) < splat(rate_ / 2);
      store(hn::IfThenElseZero(belowNyquist, wave * load(run.in[kInputs["amp"]], i)),
            run.out[0].rows, i);
      phase = phase + toPhase(cyclesPerFrame(frequency, rate_));
    }
    storeWords(phase, run.state, 0);
  }

 private:
  float rate_;
};

}  // namespace

UnitType describeSine() {
  return {.name = "sine",
          .place = 50,
          .help = "A sine wave. It falls silent from half the rate up.",
          .inputs = kInputs,
          .outputs = {{"out", "the wave, rising from 0 when the note starts"}},
          .make = Sine::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
