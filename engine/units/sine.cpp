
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
    std::array<Rows, 2> rows;
    const int frames = run.frames;
    const auto audible = [nyquist = splat(rate_ / 2)](Vec frequency, Vec amp) {
      return hn::IfThenElseZero(hn::Abs(frequency) < nyquist, amp);
    };
    const auto toStep = [this](Vec frequency) {
      return hn::BitCast(kFloats, toPhase(cyclesPerFrame(frequency, rate_)));
    };
    const Signal hertz =
        transpose(rows[0], frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal level = map(rows[1].data(), frames, audible, hertz, run.in[kInputs["amp"]]);
    const Signal step = map(rows[0].data(), frames, toStep, hertz);
    const Signal shift = run.in[kInputs["phase"]];
    float* out = run.out[0].rows;
    Words phase = loadWords(run.state, 0);
    for (int i = 0; i < frames; ++i) {
      store(sine(toCycles(phase) + load(shift, i)) * load(level, i), out, i);
      phase = phase + hn::BitCast(kWords, load(step, i));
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
