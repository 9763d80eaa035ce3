// The UGens that write buses.
#include <hwy/foreach_target.h>

#include <array>
#include <bit>
#include <cmath>

#include "engine/limits.h"
#include "engine/ugens/lines-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

enum Writing : std::uint8_t { kAdding, kReplacing, kCrossFading };

constexpr int kShareInput = 1;  ///< of XOut
constexpr auto kLargestOnBus = static_cast<float>(limits::kMaxValue);

int firstChannelOf(const UgenSetup& setup) {
  return setup.variant == kCrossFading ? 2 : 1;
}

Ugen::Traits writerOf(const UgenSetup& setup) {
  const bool isAudio = setup.rate == Rate::kAudio;
  return {.rampedInputs = setup.variant == kCrossFading ? bitFor(kShareInput) : 0,
          .hasEffect = true,
          .hasMemory = isAudio && setup.variant == kAdding,
          .access = BusAccess{
              isAudio ? BusAccess::Space::kAudio : BusAccess::Space::kControl,
              setup.variant == kAdding ? BusAccess::Kind::kAdd : BusAccess::Kind::kReplace, 0,
              setup.inputCount() - firstChannelOf(setup)}};
}

/// Each Synth's fade.
HWY_INLINE Signal levelOf(const UgenRun& run, Rows& rows) {
  const Vec level = load(run.pass.synths.level.data());
  const Vec slope = load(run.pass.synths.slope.data());
  const int frames = anyActive(run, slope != zero()) ? kSliceFrames : 1;
  for (int i = 0; i < frames; ++i) {
    store(smoothStep(hn::MulAdd(slope, splat(static_cast<float>(i)), level)), rows.data(), i);
  }
  return {rows.data(), frames > 1 ? kLanes : 0};
}

/// A few Synths' lines are quicker to pick out than all are to transpose.
HWY_NOINLINE void activeLines(const UgenRun& run, Signal signal, Lines& lines) {
  constexpr int kLanesForEachPicked = 4;
  if (std::popcount(run.pass.active) * kLanesForEachPicked > kLanes) {
    toLines(signal, lines);
    return;
  }
  for (const int lane : run.active()) {
    float* const line = lines[lane];
#pragma GCC unroll 8
    for (int i = 0; i < kSliceFrames; ++i) line[i] = signal.row(i)[lane];
  }
}

/// `signal` times `gain`, lane by lane. A Synth that has run away gives silence.
HWY_NOINLINE void safeLines(const UgenRun& run, Signal signal, Signal gain, Lines& lines) {
  Rows rows;
  const bool isWhole = gain.steady() && !anyActive(run, load(gain.rows) != splat(1));
  if (!isWhole) {
    signal = map(rows.data(), kSliceFrames, [](Vec a, Vec b) { return a * b; }, signal, gain);
  }
  const Mask isFine = largestSize(signal, kSliceFrames) < splat(kLargestOnBus);
  if (const LaneSet faulty = ~lanesOf(isFine) & run.pass.active; HWY_UNLIKELY(faulty != 0)) {
    run.pass.synths.faulty |= faulty;
    const auto mute = [isFine](Vec sample) { return hn::IfThenElseZero(isFine, sample); };
    signal = map(rows.data(), kSliceFrames, mute, signal);
  }
  activeLines(run, signal, lines);
}

/// Null if there is no such bus.
HWY_INLINE float* busOf(const UgenRun& run, int lane, int channel) {
  const int bus = indexWithin(run.value(0, lane), AudioBuses::kCount - channel);
  return bus < 0 ? nullptr : run.pass.world.audio.write(bus + channel);
}

/// A Synth runs on the grid of slices, and this puts its sound off until the frame of its start.
/// For that it keeps the last slice of each channel.
class AudioOut final : public Ugen {
 public:
  explicit AudioOut(const UgenSetup& setup)
      : Ugen(writerOf(setup)), channels_(setup.inputCount() - 1) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> /*sizes*/) const override {
    return 1.0 * kSliceFrames * channels_;
  }

  void start(UgenRun& /*run*/) const noexcept override {}

  void process(UgenRun& run) const noexcept override {
    Rows levelRows;
    const Signal level = levelOf(run, levelRows);
    Lines lines;
    std::array<float*, kLanes> pasts{};
    for (const int lane : run.active()) pasts[lane] = run.memory(lane).data();
    alignas(kVectorAlignment) std::array<std::array<float, 2 * kSliceFrames>, kLanes> joined;
    for (int channel = 0; channel < channels_; ++channel) {
      safeLines(run, run.in(1 + channel), level, lines);
      // In a pass of its own, since a load that spans two fresh stores would have to wait for them.
      for (const int lane : run.active()) {
        join(pasts[lane] + channel * kSliceFrames, lines[lane], joined[lane].data());
      }
      for (const int lane : run.active()) {
        add(&joined[lane][kSliceFrames - run.pass.synths.offset[lane]], busOf(run, lane, channel));
      }
    }
  }

 private:
  /// Puts the two one after the other, and makes `line` the past.
  HWY_INLINE static void join(float* past, const float* line, float* both) {
#pragma GCC unroll 4
    for (int i = 0; i < kSliceFrames; i += kLanes) {
      const Vec samples = load(line + i);
      store(load(past + i), both + i);
      store(samples, both + kSliceFrames + i);
      store(samples, past + i);
    }
  }

  HWY_INLINE static void add(const float* line, float* bus) {
    if (bus == nullptr) return;
#pragma GCC unroll 4
    for (int i = 0; i < kSliceFrames; i += kLanes) {
      store(load(bus + i) + hn::LoadU(kFloats, line + i), bus + i);
    }
  }

  int channels_;
};

/// ReplaceOut and XOut. As the Synth fades, what was on the bus comes back.
class AudioCrossFade final : public Ugen {
 public:
  explicit AudioCrossFade(const UgenSetup& setup)
      : Ugen(writerOf(setup)), firstChannel_(firstChannelOf(setup)) {}

  void start(UgenRun& /*run*/) const noexcept override {}

  void process(UgenRun& run) const noexcept override {
    Rows shareRows;
    Signal share = levelOf(run, shareRows);
    Rows product;
    if (firstChannel_ > kShareInput) {
      const auto scale = [](Vec level, Vec wet) {
        return hn::IfThenElseZero(hn::Abs(wet) < splat(kLargestOnBus), level * wet);
      };
      share = map(product.data(), kSliceFrames, scale, share, run.in(kShareInput));
    }
    Lines shares;
    activeLines(run, share, shares);
    Lines lines;
    for (int input = firstChannel_; input < run.step.inputCount; ++input) {
      safeLines(run, run.in(input), share, lines);
      for (const int lane : run.active()) {
        float* const bus = busOf(run, lane, input - firstChannel_);
        for (int i = 0; bus != nullptr && i < kSliceFrames; i += kLanes) {
          const Vec dry = splat(1) - load(shares[lane] + i);
          const Vec mixed = hn::MulAdd(load(bus + i), dry, load(lines[lane] + i));
          store(clamp(mixed, -kLargestOnBus, kLargestOnBus), bus + i);
        }
      }
    }
  }

 private:
  int firstChannel_;
};

/// The first to write in a slice replaces what the bus had.
class ControlOut final : public Ugen {
 public:
  explicit ControlOut(const UgenSetup& setup)
      : Ugen(writerOf(setup)), writing_(setup.variant), firstChannel_(firstChannelOf(setup)) {}

  void start(UgenRun& /*run*/) const noexcept override {}

  void process(UgenRun& run) const noexcept override {
    ControlBuses& buses = run.pass.world.control;
    for (const int lane : run.living()) {
      const float share = writing_ == kCrossFading ? run.value(kShareInput, lane) : 1;
      const float kept = writing_ == kAdding ? 1 : 1 - share;
      int bus = indexWithin(run.value(0, lane), ControlBuses::kCount);
      for (int input = firstChannel_;
           input < run.step.inputCount && bus >= 0 && bus < ControlBuses::kCount; ++input, ++bus) {
        const float before = buses.age(bus) == 0 ? buses.read(bus) * kept : 0;
        const float value = before + run.value(input, lane) * share;
        if (std::isfinite(value)) buses.write(bus, value);
      }
    }
  }

 private:
  int writing_;
  int firstChannel_;
};

std::unique_ptr<Ugen> makeOut(const UgenSetup& setup) {
  if (setup.rate != Rate::kAudio) return makeUgen<ControlOut>(setup);
  return setup.variant == kAdding ? makeUgen<AudioOut>(setup) : makeUgen<AudioCrossFade>(setup);
}

}  // namespace

UgenTypes describeOutputUgens() {
  return {{"Out", "ak", 1, 0, makeOut, kAdding,
           "Starts on the very frame, as OffsetOut does, unless its SynthDef reads or replaces an "
           "audio bus. To a negative bus it writes nothing, where scsynth writes to bus 0."},
          {"OffsetOut", "ak", 1, 0, makeOut, kAdding},
          {"ReplaceOut", "ak", 1, 0, makeOut, kReplacing},
          {"XOut", "ak", 2, 0, makeOut, kCrossFading}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
