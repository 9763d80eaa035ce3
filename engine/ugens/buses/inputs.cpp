// The UGens that read buses, and the feedback within one Synth.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <bit>

#include "engine/ugens/lines-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

BusAccess reading(const UgenSetup& setup) {
  return {setup.rate == Rate::kAudio ? BusAccess::Space::kAudio : BusAccess::Space::kControl,
          BusAccess::Kind::kRead, 0, setup.outputs};
}

/// Its variant is how many slices old a bus may be: 0 for In, and 1 for InFeedback.
class AudioIn final : public Ugen {
 public:
  explicit AudioIn(const UgenSetup& setup)
      : Ugen({.access = reading(setup)}), oldest_(setup.variant) {}

  void process(UgenRun& run) const noexcept override {
    for (int channel = 0; channel < run.step.outputCount; ++channel) {
      const auto lineOf = [&](int lane) {
        const int bus = indexWithin(run.value(0, lane), AudioBuses::kCount);
        return run.pass.world.audio.read(bus < 0 ? bus : bus + channel, oldest_);
      };
      const float* const shared = lineOf(std::countr_zero(run.pass.active));
      std::array<const float*, kLanes> lines;
      lines.fill(shared);
      for (const int lane : run.active()) lines[lane] = lineOf(lane);

      float* const rows = run.moving(channel);
      if (run.frames == 1) {
        for (int lane = 0; lane < kLanes; ++lane) rows[lane] = *lines[lane];
      } else if (std::ranges::count(lines, shared) == kLanes) {
        for (int i = 0; i < kSliceFrames; ++i) store(splat(shared[i]), rows, i);
      } else {
        toRows(lines, rows);
      }
    }
  }

 private:
  int oldest_;
};

class ControlIn : public Ugen {
 public:
  enum Variant : std::uint8_t { kLevel, kOnlyNew };

  explicit ControlIn(const UgenSetup& setup, int stateRows = 0)
      : Ugen({.stateRows = stateRows, .access = reading(setup)}),
        onlyNew_(setup.variant == kOnlyNew) {}

  void process(UgenRun& run) const noexcept override {
    const ControlBuses& buses = run.pass.world.control;
    for (int channel = 0; channel < run.step.outputCount; ++channel) {
      float* const row = run.steady(channel);
      store(zero(), row);
      for (const int lane : run.active()) {
        const int bus = indexWithin(run.value(0, lane), ControlBuses::kCount - channel);
        if (bus < 0 || (onlyNew_ && !isNew(run, bus + channel))) continue;
        row[lane] = buses.read(bus + channel);
      }
    }
  }

 private:
  /// No Synth is living while the control thread measures one, and it may not ask a bus's age.
  static bool isNew(const UgenRun& run, int bus) {
    return run.pass.synths.living != 0 && run.pass.world.control.age(bus) == 0;
  }

  bool onlyNew_;
};

class LagIn final : public ControlIn {
 public:
  explicit LagIn(const UgenSetup& setup)
      : ControlIn(setup, setup.outputs), rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override { follow(run, zero()); }

  void process(UgenRun& run) const noexcept override {
    const Vec frames = first(run, 1) * splat(rate_);
    follow(run, hn::IfThenElseZero(frames > zero(), exponential(splat(-kSixtyDecibels) / frames)));
  }

 private:
  HWY_INLINE void follow(UgenRun& run, Vec pole) const {
    ControlIn::process(run);
    for (int i = 0; i < run.step.outputCount; ++i) {
      const Vec target = load(run.steady(i));
      store(hn::MulAdd(pole, load(run.state, i) - target, target), run.state, i);
      store(load(run.state, i), run.steady(i));
    }
  }

  float rate_;
};

std::unique_ptr<Ugen> makeIn(const UgenSetup& setup) {
  return setup.rate == Rate::kAudio ? makeUgen<AudioIn>(setup) : makeUgen<ControlIn>(setup);
}

/// LocalOut leaves a slice of each channel there, and LocalIn finds it in the next.
Ugen::Traits localBus(const UgenSetup& setup, int channels, bool writes) {
  return {.stateRows = channels * (setup.rate == Rate::kAudio ? kSliceFrames : 1),
          .hasEffect = writes,
          .sharedState = "local bus"};
}

class LocalIn final : public Ugen {
 public:
  explicit LocalIn(const UgenSetup& setup) : Ugen(localBus(setup, setup.outputs, false)) {}

  void start(UgenRun& run) const noexcept override {
    const int frames = run.step.frames;
    for (int channel = 0; channel < run.step.outputCount; ++channel) {
      const Vec value = channel < run.step.inputCount ? first(run, channel) : zero();
      for (int i = 0; i < frames; ++i) store(value, run.state, channel * frames + i);
      store(value, run.steady(channel));
    }
  }

  void process(UgenRun& run) const noexcept override {
    const std::ptrdiff_t floats = run.frames * kLanes;
    for (int channel = 0; channel < run.step.outputCount; ++channel) {
      std::copy_n(run.state + channel * floats, floats, run.moving(channel));
    }
  }
};

class LocalOut final : public Ugen {
 public:
  explicit LocalOut(const UgenSetup& setup) : Ugen(localBus(setup, setup.inputCount(), true)) {}

  void start(UgenRun& /*run*/) const noexcept override {}

  void process(UgenRun& run) const noexcept override {
    const int frames = run.frames;
    for (int channel = 0; channel < run.step.inputCount; ++channel) {
      const Signal in = run.in(channel);
      float* const rows = run.state + channel * frames * kLanes;
      for (int i = 0; i < frames; ++i) store(load(in, i), rows, i);
    }
  }
};

}  // namespace

UgenTypes describeInputUgens() {
  constexpr int kAny = UgenType::kAnyOutputs;
  return {{"In", "ak", 1, kAny, makeIn},
          {"InFeedback", "a", 1, kAny, makeUgen<AudioIn>, 1},
          {"InTrig", "k", 1, kAny, makeUgen<ControlIn>, ControlIn::kOnlyNew},
          {"LagIn", "k", 2, kAny, makeUgen<LagIn>},
          {"LocalIn", "ak", 0, kAny, makeUgen<LocalIn>},
          {"LocalOut", "ak", 0, 0, makeUgen<LocalOut>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
