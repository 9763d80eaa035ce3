// The delays that have a line of their own.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string_view>

#include "engine/ugens/delays/delay_ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Its longest time is the input before its time.
class OwnDelay : public DelayUgen {
 public:
  explicit OwnDelay(const UgenSetup& setup) : OwnDelay(setup, shapeOf(setup.variant), 0) {}

  /// Many SynthDefs ask for more delay than they said they would, and get it from scsynth, whose
  /// lines are rounded up like this.
  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    const double offered = Ring::floatsFor(std::ceil(sizes[0] * rate_ + 1) + sliceFrames_);
    if (!fixedSeconds_) return offered;
    return std::min(offered, Ring::floatsFor(std::max(*fixedSeconds_, 0.0F) * rate_ + kSpare));
  }

 protected:
  OwnDelay(const UgenSetup& setup, DelayShape shape, int stateRows)
      : DelayUgen(setup, shape,
                  {.stateRows = stateRows, .hasMemory = true, .sizeInputs = {shape.timeInput - 1}}),
        rate_(static_cast<float>(setup.sampleRate())),
        sliceFrames_(setup.rate == Rate::kAudio ? kSliceFrames : 1),
        fixedSeconds_(setup.inputs[shape.timeInput].constant) {}

  [[nodiscard]] std::span<float> lineOf(const UgenRun& run, int lane) const noexcept override {
    return run.memory(lane);
  }

 private:
  static constexpr double kSpare = 2 * kSliceFrames;

  static DelayShape shapeOf(int variant) {
    DelayShape shape = DelayShape::ofVariant(variant, 0, 2);
    shape.wraps = shape.loop == DelayShape::Loop::kNone;
    return shape;
  }

  float rate_;
  double sliceFrames_;
  std::optional<float> fixedSeconds_;
};

/// Karplus and Strong's string. A trigger lets in as much of the input as fills the line.
class Pluck final : public OwnDelay {
 public:
  enum Input : std::uint8_t { kIn, kTrigger, kLongest, kSeconds, kDecay, kPole };

  explicit Pluck(const UgenSetup& setup)
      : OwnDelay(setup, {DelayShape::Loop::kComb, Interpolator::kCubic, kIn, kSeconds},
                 int{kAllRows} - kOwnRows),
        rate_(static_cast<float>(setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    OwnDelay::start(run);
    store(first(run, kPole), run.state, kPoleRow);
  }

 protected:
  void pass(DelayLine& line, const Passage& passage) const noexcept override {
    const auto& [run, lane, ages, feedbacks, samples] = passage;
    gate(run, lane, samples);
    const float from = run.stateAt(kPoleRow, lane);
    const float to = std::clamp(run.value(kPole, lane), -1.0F, 1.0F);
    const float slope = (to - from) / kSliceFrames;
    float out = run.stateAt(kOutRow, lane);
    const int count = line.runToReadFirst(ages, kSliceFrames);
    alignas(kVectorAlignment) std::array<float, kSliceFrames> looped;
    for (int frame = 0; frame < kSliceFrames; frame += count) {
      line.read(ages, frame, count, looped.data());
      for (int i = frame; i < frame + count; ++i) {
        const float pole = from + slope * static_cast<float>(i);
        float& echo = looped[i - frame];
        out = (1 - std::abs(pole)) * echo + pole * out;
        echo = samples[i] + feedbacks[i] * out;
        samples[i] = out;
      }
      line.write(looped.data(), count);
      line.advance(count);
    }
    run.stateAt(kOutRow, lane) = std::isfinite(out) ? out : 0;
    run.stateAt(kPoleRow, lane) = to;
  }

 private:
  enum PluckRow : std::uint8_t { kOutRow = kOwnRows, kTriggerRow, kBurstRow, kPoleRow, kAllRows };

  /// Silences the input outside the bursts.
  void gate(const UgenRun& run, int lane, float* samples) const {
    float& last = run.stateAt(kTriggerRow, lane);
    float& burst = run.stateAt(kBurstRow, lane);
    const Signal triggers = run.in(kTrigger);
    if (triggers.steady() && triggers.rows[lane] == last && burst < 1) {
      std::fill_n(samples, kSliceFrames, 0.0F);
      return;
    }
    for (int i = 0; i < kSliceFrames; ++i) {
      const float trigger = triggers.row(i)[lane];
      if (last <= 0 && trigger > 0) burst = run.value(kSeconds, lane, i) * rate_ + 0.5F;
      last = trigger;
      if (burst >= 1) {
        burst -= 1;
      } else {
        samples[i] = 0;
      }
    }
  }

  float rate_;
};

}  // namespace

UgenTypes describeDelayUgens() {
  constexpr std::array kNames{"DelayN", "DelayL",   "DelayC",   "CombN",   "CombL",
                              "CombC",  "AllpassN", "AllpassL", "AllpassC"};

  UgenTypes types{{"Pluck", "a", 6, 1, makeUgen<Pluck>}};
  int variant = 0;
  for (const std::string_view name : kNames) {
    const bool isPlain = name.starts_with("Delay");
    types.push_back({name, "ak", isPlain ? 3 : 4, 1, makeUgen<OwnDelay>, variant++});
  }
  return types;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
