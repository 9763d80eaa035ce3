
#include <hwy/foreach_target.h>

#include "engine/simd/phase-inl.h"
#include "engine/units/start_phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 440, {}, "Hz; may pass through zero"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"phase", 0, {}, "cycles added to the phase"},
    {"amp", 1, {}, "peak level"},
    {"feedback",
     0,
     {},
     "cycles of its own last frame added to the phase; bright at 0.15, and noise from about 0.6"},
});
constexpr auto kSettings = tableOf<SettingSpec>({kStartSetting});

class Sine final : public KernelOf<Sine> {
 public:
  explicit Sine(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        rate_(static_cast<float>(setup.format.rate)),
        startsAtRandom_(setup.choice(kSettings["start"]) == kStarts["random"]),
        seed_(setup.seed) {}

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
    const Signal feedback = run.in[kInputs["feedback"]];
    if (HWY_UNLIKELY(any(load(run.state, kBegunRow) == zero()))) startNewNotes(run, step);
    Words phase = loadWords(run.state, kPhaseRow);
    Vec last = load(run.state, kLastRow);
    const auto play = [&](int i, Vec offset) {
      last = sine(toCycles(phase) + offset);
      store(last * load(level, i), out, i);
      phase = phase + hn::BitCast(kWords, load(step, i));
    };
    // With feedback each frame has to wait for the one before.
    if (isAlways(feedback, 0)) {
      for (int i = 0; i < frames; ++i) play(i, load(shift, i));
    } else {
      for (int i = 0; i < frames; ++i) play(i, hn::MulAdd(load(feedback, i), last, load(shift, i)));
    }
    storeWords(phase, run.state, kPhaseRow);
    store(last, run.state, kLastRow);
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  enum StateRow : std::uint8_t { kPhaseRow, kLastRow, kBegunRow, kStateRows };

  HWY_NOINLINE void startNewNotes(Run& run, Signal step) const {
    const Vec cycles = toSignedCycles(hn::BitCast(kWords, load(step, 0)));
    const Vec first = hn::BitCast(
        kFloats, wholeCycleToPhase(startShift<Sine>(run, startsAtRandom_, cycles, rate_)));
    const Mask isNew = load(run.state, kBegunRow) == zero();
    store(hn::IfThenElse(isNew, first, load(run.state, kPhaseRow)), run.state, kPhaseRow);
    store(splat(1), run.state, kBegunRow);
  }

  float rate_;
  bool startsAtRandom_;
  std::uint32_t seed_;
};

}  // namespace

UnitType describeSine() {
  return {.name = "sine",
          .place = 50,
          .help = "A sine wave. It falls silent from half the rate up.",
          .inputs = kInputs,
          .outputs = {{"out", "the wave, rising from 0 when the note starts"}},
          .settings = kSettings,
          .make = Sine::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
