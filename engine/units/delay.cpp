// The one kernel that goes voice by voice: each reads its own line at its own place, and gathering
// those into a vector costs as much as it saves, and far more for a lone echo in /main.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/refusal.h"
#include "engine/units/delay_memory.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kFeedbackRange{-1, 1};
constexpr Range kDampingRange{0, 0.95F};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"time", 0.001, {}, "seconds, from one frame to max"},
    {"pitch", 0, {}, "semitones by which a string of that length is raised"},
    {"feedback", 0, kFeedbackRange, "how much of the output goes round again"},
    {"damping", 0, kDampingRange, "dulls every pass: the pole of a one-pole low-pass"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"max", {}, 2, {0.001F, 600}, "seconds that each voice's line holds"},
});

enum StateRow : std::uint8_t { kHeadRow, kFilledRow, kDampedRow, kStateRows };

/// Unlike std::clamp this turns NaN into `low`, so that it never becomes an index.
template <class T>
T hold(T value, T low, T high) {
  return value > low ? std::min(value, high) : low;
}

int longestDelay(const UnitSetup& setup) {
  return static_cast<int>(std::ceil(setup.settings[kSettings["max"]] * setup.format.rate));
}

/// The interpolator reads two frames further back.
int lineLength(const UnitSetup& setup) {
  return longestDelay(setup) + 3;
}

std::size_t allLinesLength(const UnitSetup& setup) {
  return static_cast<std::size_t>(lineLength(setup)) * static_cast<std::size_t>(setup.slots);
}

/// One voice's ring of samples.
struct Line {
  float* samples;
  int length;
  int head;
  int filled;  ///< older samples are another note's; ignoring them spares clearing the line

  [[nodiscard]] float tap(int age) const {
    return age > filled ? 0 : samples[age > head ? head - age + length : head - age];
  }

  /// By Lagrange's cubic, or by a straight line where the cubic would need the frame to come.
  [[nodiscard]] float read(double age) const {
    const int whole = static_cast<int>(age);
    const auto x = static_cast<float>(age - whole);
    const float near = tap(whole);
    const float far = tap(whole + 1);
    const float line = near + x * (far - near);
    if (whole < 2) return line;
    const float nearCurve = tap(whole - 1) - 2 * near + far;
    const float farCurve = near - 2 * far + tap(whole + 2);
    return line + x * (x - 1) * (1.0F / 6) * ((2 - x) * nearCurve + (1 + x) * farCurve);
  }

  void write(float sample) {
    samples[head] = sample;
    head = head + 1 == length ? 0 : head + 1;
    filled = std::min(filled + 1, length);
  }
};

class Delay final : public KernelOf<Delay> {
 public:
  explicit Delay(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows, .silence = longestDelay(setup), .isPersonal = true}),
        rate_(setup.format.rate),
        lanes_(setup.format.simd.lanes),
        longest_(longestDelay(setup)),
        length_(lineLength(setup)),
        lines_(allLinesLength(setup)) {
    if (setup.inputs[kInputs["time"]] > setup.settings[kSettings["max"]]) {
      throw Refusal("time {} is longer than the line; add 'max {}'", setup.inputs[kInputs["time"]],
                    setup.inputs[kInputs["time"]]);
    }
  }

  void process(Run& run) noexcept override {
    std::fill_n(run.out[0].rows, run.frames * lanes_, 0.0F);
    for (int lane = 0; lane < run.voices->count; ++lane) {
      if (run.voices->startsAt[lane] <= run.time) processVoice(run, lane);  // else it is paused
    }
  }

 private:
  void processVoice(Run& run, int lane) {
    const auto input = [&](int port, int frame) { return run.in[port].row(frame)[lane]; };
    const auto state = [&](StateRow row) -> float& { return run.state[row * lanes_ + lane]; };
    Line line{.samples = lines_.data() + std::ptrdiff_t{run.voices->slot[lane]} * length_,
              .length = length_,
              .head = std::bit_cast<int>(state(kHeadRow)),
              .filled = std::bit_cast<int>(state(kFilledRow))};
    float damped = state(kDampedRow);
    const bool moving = !run.in[kInputs["time"]].steady() || !run.in[kInputs["pitch"]].steady() ||
                        !run.in[kInputs["damping"]].steady();
    float damping = 0;
    double age = 1;
    for (int i = 0; i < run.frames; ++i) {
      if (i == 0 || moving) {
        damping = hold(input(kInputs["damping"], i), kDampingRange.low, kDampingRange.high);
        const double frames =
            rate_ * input(kInputs["time"], i) * std::exp2(input(kInputs["pitch"], i) / -12.0);
        // The damping filter delays too. Reading that much sooner keeps a string in tune.
        age = hold(frames - damping / (1 - damping), 1.0, longest_);
      }
      damped = damping * damped + (1 - damping) * line.read(age);
      const float feedback =
          hold(input(kInputs["feedback"], i), kFeedbackRange.low, kFeedbackRange.high);
      line.write(input(kInputs["in"], i) + feedback * damped);
      run.out[0].rows[i * lanes_ + lane] = damped;
    }
    state(kHeadRow) = std::bit_cast<float>(line.head);
    state(kFilledRow) = std::bit_cast<float>(line.filled);
    state(kDampedRow) = damped;
  }

  double rate_;
  int lanes_;
  double longest_;
  int length_;
  DelayMemory lines_;
};

}  // namespace

UnitType describeDelay() {
  return {.name = "delay",
          .place = 180,
          .help = "An interpolating delay line, for echo, chorus and plucked strings.",
          .inputs = kInputs,
          .outputs = {{"out", "the delayed signal alone"}},
          .settings = kSettings,
          .make = Delay::make,
          .ownBytes = [](const UnitSetup& setup) { return allLinesLength(setup) * sizeof(float); }};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
