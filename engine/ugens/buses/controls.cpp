// A SynthDef's controls, as signals.
#include <hwy/foreach_target.h>

#include <array>

#include "engine/refusal.h"
#include "engine/ugens/ramp-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// A row of them, of which any may follow a bus.
class Control : public Ugen {
 public:
  explicit Control(const UgenSetup& setup, int rowsEach = 0)
      : Ugen({.stateRows = rowsEach * setup.outputs}), first_(setup.special) {
    if (first_ < 0 || setup.outputs > setup.controls - first_) {
      throw Refusal("it reads controls that do not exist");
    }
  }

  void process(UgenRun& run) const noexcept override {
    for (int i = 0; i < run.step.outputCount; ++i) store(load(rowOf(run, i)), run.steady(i));
    for (const int lane : BitsIn{run.pass.active & run.pass.synths.mapped}) {
      for (int i = 0; i < run.step.outputCount; ++i) {
        const BusMap map = mapOf(run, lane, i);
        if (map.bus < 0) continue;
        World& world = run.pass.world;
        run.steady(i)[lane] =
            map.isAudio ? *world.audio.read(map.bus, 1) : world.control.read(map.bus);
      }
    }
  }

 protected:
  [[nodiscard]] float* rowOf(const UgenRun& run, int output) const {
    return run.pass.synths.controls + (first_ + output) * kLanes;
  }
  [[nodiscard]] BusMap mapOf(const UgenRun& run, int lane, int output) const {
    return run.pass.synths.maps[lane][first_ + output];
  }

 private:
  int first_;
};

/// A value lasts for one slice.
class TrigControl final : public Control {
 public:
  using Control::Control;

  void start(UgenRun& run) const noexcept override {
    for (int i = 0; i < run.step.outputCount; ++i) store(zero(), run.steady(i));
  }

  void process(UgenRun& run) const noexcept override {
    Control::process(run);
    const Mask isActive = maskOf(run.pass.active);
    for (int i = 0; i < run.step.outputCount; ++i) {
      store(hn::IfThenZeroElse(isActive, load(rowOf(run, i))), rowOf(run, i));
    }
  }
};

/// Its inputs are the times in which each comes within 60 dB of a new value.
class LagControl final : public Control {
 public:
  explicit LagControl(const UgenSetup& setup)
      : Control(setup, 2), rate_(static_cast<float>(setup.sampleRate())) {
    if (setup.inputCount() < setup.outputs) throw Refusal("a control has no lag time");
  }

  void start(UgenRun& run) const noexcept override {
    Control::process(run);
    for (int i = 0; i < run.step.outputCount; ++i) {
      const Vec frames = first(run, i) * splat(rate_);
      store(load(run.steady(i)), run.state, 2 * i);
      store(hn::IfThenElseZero(frames > zero(), exponential(splat(-kSixtyDecibels) / frames)),
            run.state, 2 * i + 1);
    }
  }

  void process(UgenRun& run) const noexcept override {
    Control::process(run);
    for (int i = 0; i < run.step.outputCount; ++i) {
      const Vec target = load(run.steady(i));
      const Vec value =
          hn::MulAdd(load(run.state, 2 * i + 1), load(run.state, 2 * i) - target, target);
      store(value, run.state, 2 * i);
      store(value, run.steady(i));
    }
  }

 private:
  float rate_;
};

/// It takes every frame of an audio bus.
class AudioControl final : public Control {
 public:
  using Control::Control;

  void process(UgenRun& run) const noexcept override {
    Control::process(run);
    for (int i = 0; i < run.step.outputCount; ++i) {
      for (const int lane : BitsIn{run.pass.active & run.pass.synths.mapped}) {
        const BusMap map = mapOf(run, lane, i);
        if (map.bus >= 0 && map.isAudio) takeBus(run, i, lane, map.bus);
      }
    }
  }

 private:
  static void takeBus(const UgenRun& run, int output, int lane, int bus) {
    const bool wasSteady = run.step.outputs[output].stride == 0;
    float* const rows = run.moving(output);
    for (int i = 1; wasSteady && i < run.frames; ++i) store(load(rows), rows, i);
    const float* samples = run.pass.world.audio.read(bus, 1);
    for (int i = 0; i < run.frames; ++i) rows[i * kLanes + lane] = samples[i];
  }
};

/// K2A, which is also put wherever a UGen asks for a ramp.
class RampUp final : public Ugen {
 public:
  explicit RampUp(const UgenSetup& /*setup*/) : Ugen({.stateRows = 1}) {}

  void process(UgenRun& run) const noexcept override {
    rampTo(run, 0, load(run.state), first(run, 0));
    store(first(run, 0), run.state);
  }
};

/// A2K and DC.
class FirstFrames final : public Ugen {
 public:
  explicit FirstFrames(const UgenSetup& setup) : Ugen({}) {
    if (setup.inputCount() < setup.outputs) throw Refusal("it has more outputs than inputs");
  }

  void process(UgenRun& run) const noexcept override {
    for (int i = 0; i < run.step.outputCount; ++i) store(first(run, i), run.steady(i));
  }
};

}  // namespace

UgenTypes describeControlUgens() {
  constexpr int kAny = UgenType::kAnyOutputs;
  return {{"Control", "ki", 0, kAny, makeUgen<Control>},
          {"TrigControl", "ki", 0, kAny, makeUgen<TrigControl>},
          {"LagControl", "ki", 0, kAny, makeUgen<LagControl>},
          {"AudioControl", "a", 0, kAny, makeUgen<AudioControl>},
          {"K2A", "a", 1, 1, makeUgen<RampUp>},
          {"A2K", "k", 1, 1, makeUgen<FirstFrames>},
          {"DC", "ak", 0, kAny, makeUgen<FirstFrames>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
