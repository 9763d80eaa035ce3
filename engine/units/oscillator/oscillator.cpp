// The four band-limited oscillators: a tracer finds a waveform's edges, and the bank rounds them.
#include <optional>

#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/oscillator/oscillator.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"
#include "engine/units/oscillator/bank-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

enum Input : std::uint8_t { kFreq, kPitch, kAmp, kSync, kWidth };

template <class Waveform>
class Oscillator final : public KernelOf<Oscillator<Waveform>> {
 public:
  explicit Oscillator(const UnitSetup& setup)
      : Oscillator(setup.format.rate, designBank(setup.format.rate, setup.choice<Quality>(0))) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const auto toStep = [rate = rate_](Vec hertz) { return cyclesPerFrame(hertz, rate); };
    const auto toSyncStep = [&](Vec hertz) { return hn::Abs(toStep(hertz)); };
    const Signal hertz = transpose(rows[0], run.frames, run.in[kFreq], run.in[kPitch]);
    const Signal step = map(rows[0].data(), run.frames, toStep, hertz);
    const TraceInputs inputs{.step = step,
                             .syncStep = map(rows[1].data(), run.frames, toSyncStep, run.in[kSync]),
                             .width = Waveform::kHasWidth ? run.in[kWidth] : step,
                             .lag = design_->lag};
    Trace trace;
    Tracer<Waveform>::run(run.state, run.frames, inputs, trace);
    bank_(*design_, trace, run.state + kTracerRows * kLanes, run.frames, run.out[0].rows);
    amplify(run.out[0].rows, run.frames, run.in[kAmp]);
  }

 private:
  Oscillator(int rate, std::shared_ptr<const BankDesign> design)
      : KernelOf<Oscillator>({.stateRows = kTracerRows + 2 * design->pairs + 1}),
        rate_(static_cast<float>(rate)),
        design_(std::move(design)),
        bank_(bankWith(design_->pairs)) {}

  float rate_;
  std::shared_ptr<const BankDesign> design_;
  BankFunction bank_;
};

using SawOscillator = Oscillator<Saw>;
using PulseOscillator = Oscillator<Pulse>;
using TriangleOscillator = Oscillator<Triangle>;
using ImpulseOscillator = Oscillator<Impulse>;

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

namespace {

UnitType describe(std::string_view name, std::string_view help,
                  std::optional<std::string_view> widthHelp,
                  decltype(UnitType::makeKernel) makeKernel) {
  UnitType type{
      .name = name,
      .help = help,
      .inputs = {{"freq", 440, {}, "Hz, up to half the rate; may pass through zero"},
                 {"pitch", 0, {}, "semitones on top of freq"},
                 {"amp", 1, {}, "level; band-limiting can overshoot it by half"},
                 {"sync", 0, {}, "Hz of a master that restarts the cycle; 0 is off"}},
      .outputs = {{"out", "the wave"}},
      .settings =
          {{"quality", {"draft", "normal", "best"}, 1, {}, "keeps aliases 70, 105 or 130 dB down"},
           {"method", {"iir"}, 0, {}, "Schouten's bank of damped oscillators"}},
      .makeKernel = makeKernel};
  if (widthHelp) type.inputs.push_back({"width", 0.5, {0, 1}, *widthHelp});
  return type;
}

}  // namespace

const UnitType& sawUnit() {
  static const UnitType kType = describe("saw", "A band-limited rising sawtooth.", std::nullopt,
                                         POLEBANK_KERNEL(SawOscillator));
  return kType;
}

const UnitType& pulseUnit() {
  static const UnitType kType =
      describe("pulse", "A band-limited pulse wave. Its mean is 2 width - 1.",
               "the part of a cycle that it is high", POLEBANK_KERNEL(PulseOscillator));
  return kType;
}

const UnitType& triangleUnit() {
  static const UnitType kType =
      describe("triangle", "A band-limited triangle that can lean as far as a saw.",
               "the part of a cycle that it rises", POLEBANK_KERNEL(TriangleOscillator));
  return kType;
}

const UnitType& impulseUnit() {
  static const UnitType kType = describe(
      "impulse",
      "A band-limited train of impulses, each with the area of one frame. At 0 Hz it gives just "
      "the first.",
      std::nullopt, POLEBANK_KERNEL(ImpulseOscillator));
  return kType;
}

}  // namespace polebank
#endif
