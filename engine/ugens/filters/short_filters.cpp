// The filters that have one pole at most.
#include <hwy/foreach_target.h>

#include <array>
#include <string_view>
#include <utility>

#include "engine/ugens/filters/feedback-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

struct FixedTaps {
  static constexpr float kSampleRate = 0;

  std::string_view name;
  std::array<float, 3> taps;  ///< whole numbers, so that what should cancel does so exactly
  float gain;
  bool startsFull = true;  ///< as if its input had always had its first value
};

constexpr auto kFixedTaps = std::to_array<FixedTaps>({
    {"LPZ1", {1, 1, 0}, 0.5F},
    {"HPZ1", {1, -1, 0}, 0.5F},
    {"LPZ2", {1, 2, 1}, 0.25F},
    {"HPZ2", {1, -2, 1}, 0.25F},
    {"BPZ2", {1, 0, -1}, 0.5F},
    {"BRZ2", {1, 0, 1}, 0.5F},
    {"Slope", {1, -1, 0}, FixedTaps::kSampleRate},
    {"Delay1", {0, 1, 0}, 1},
    {"Delay2", {0, 0, 1}, 1, false},
});

/// A fixed sum of the last three frames.
class FixedFir final : public Ugen {
 public:
  explicit FixedFir(const UgenSetup& setup)
      : Ugen({.stateRows = 2}), recipe_(kFixedTaps.at(setup.variant)) {
    if (recipe_.gain == FixedTaps::kSampleRate) {
      recipe_.gain = static_cast<float>(setup.sampleRate());
    }
  }

  void start(UgenRun& run) const noexcept override {
    if (recipe_.startsFull) {
      store(first(run, 0), run.state, 0);
      store(first(run, 0), run.state, 1);
    }
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Signal in = run.in(0);
    Vec last = load(run.state, 0);
    Vec older = load(run.state, 1);
    if (run.frames == 1 ||
        (in.steady() && !anyActive(run, hn::Not(hn::And(last == load(in, 0), older == last))))) {
      store(sum(load(in, 0), last, older), run.steady());
      older = last;
      last = load(in, 0);
    } else {
      float* const out = run.moving();
      for (int i = 0; i < kSliceFrames; ++i) {
        store(sum(load(in, i), last, older), out, i);
        older = last;
        last = load(in, i);
      }
    }
    store(last, run.state, 0);
    store(older, run.state, 1);
  }

 private:
  /// A frame that has no tap is left out, since it may be infinite.
  [[nodiscard]] HWY_INLINE Vec sum(Vec now, Vec last, Vec older) const {
    const auto [nowTap, lastTap, olderTap] = recipe_.taps;
    Vec total = nowTap != 0 ? now : zero();
    if (lastTap != 0) total = hn::MulAdd(splat(lastTap), last, total);
    if (olderTap != 0) total = hn::MulAdd(splat(olderTap), older, total);
    return total * splat(recipe_.gain);
  }

  FixedTaps recipe_;
};

/// The filters whose inputs are their coefficients.
class FirstOrder final : public Ugen {
 public:
  enum Variant : std::uint8_t { kOnePole, kIntegrator, kOneZero, kLeakDc, kFos };

  explicit FirstOrder(const UgenSetup& setup)
      : Ugen({.stateRows = kLateRow + 1, .rampedInputs = setup.variant == kFos ? 0b1110U : 0b10U}),
        variant_(setup.variant),
        isLate_(setup.rate != Rate::kAudio && variant_ < kLeakDc) {}

  void start(UgenRun& run) const noexcept override {
    store(first(run, 1), run.state, kLateRow);
    if (variant_ == kOneZero || variant_ == kLeakDc) store(first(run, 0), run.state, 1);
    if (variant_ == kIntegrator) {
      peek(run);
    } else {
      process(run);
    }
  }

  void process(UgenRun& run) const noexcept override {
    if (isSilent(run, run.in(0)) && isSilent(run, {run.state}) &&
        isSilent(run, {run.state + kLanes})) {
      store(zero(), run.steady());
    } else {
      filter(run, isLate_ ? Signal{run.state + kLateRow * kLanes} : run.in(1));
    }
    store(first(run, 1), run.state, kLateRow);
  }

 private:
  static constexpr int kLateRow = 2;

  void filter(const UgenRun& run, Signal coefficients) const {
    switch (variant_) {
      case kOnePole:
      case kIntegrator:
        play(run, [=, isScaled = variant_ == kOnePole](Vec x, int i, Vec& sum, Vec& lost) {
          const Vec pole = load(coefficients, i);
          return accumulate(isScaled ? x * (splat(1) - hn::Abs(pole)) : x, pole, sum, lost);
        });
        break;
      case kOneZero:
        play(run, [=](Vec x, int i, Vec& /*unused*/, Vec& lastIn) {
          const Vec share = load(coefficients, i);
          return hn::MulAdd(share, std::exchange(lastIn, x), (splat(1) - hn::Abs(share)) * x);
        });
        break;
      case kLeakDc:
        play(run, [=](Vec x, int i, Vec& lastOut, Vec& lastIn) {
          lastOut = hn::MulAdd(load(coefficients, i), lastOut, x - std::exchange(lastIn, x));
          return lastOut;
        });
        break;
      default:
        play(run, [=, a1 = run.in(2), b1 = run.in(3)](Vec x, int i, Vec& held, Vec& /*unused*/) {
          const Vec delayed = load(a1, i) * held;
          held = hn::MulAdd(load(b1, i), held, x);
          return hn::MulAdd(load(coefficients, i), held, delayed);
        });
    }
  }

  template <class Step>
  HWY_INLINE static void play(const UgenRun& run, Step step) {
    const Signal in = run.in(0);
    float* const out = run.moving();
    const int frames = run.frames;
    Vec one = load(run.state, 0);
    Vec other = load(run.state, 1);
    for (int i = 0; i < frames; ++i) store(step(load(in, i), i, one, other), out, i);
    store(flushed(one), run.state, 0);
    store(flushed(other), run.state, 1);
  }

  /// Kahan's summation. Without it a float would stall short of its goal when the pole is near 1.
  HWY_INLINE static Vec accumulate(Vec x, Vec pole, Vec& sum, Vec& lost) {
    const Vec step = hn::MulAdd(pole - splat(1), sum, x + lost);
    const Vec next = sum + step;
    lost = step - (next - sum);
    sum = next;
    return sum;
  }

  int variant_;
  bool isLate_;  ///< a new coefficient takes effect a frame later
};

}  // namespace

UgenTypes describeShortFilterUgens() {
  constexpr auto kMake = makeUgen<FirstOrder>;
  constexpr std::string_view kEveryFrame =
      "It follows a coefficient at audio rate frame by frame, where scsynth looks once a block.";
  UgenTypes types{{"OnePole", "ak", 2, 1, kMake, FirstOrder::kOnePole},
                  {"Integrator", "ak", 2, 1, kMake, FirstOrder::kIntegrator, kEveryFrame},
                  {"OneZero", "ak", 2, 1, kMake, FirstOrder::kOneZero, kEveryFrame},
                  {"LeakDC", "ak", 2, 1, kMake, FirstOrder::kLeakDc, kEveryFrame},
                  {"FOS", "ak", 4, 1, kMake, FirstOrder::kFos, kEveryFrame}};
  int variant = 0;
  for (const FixedTaps& each : kFixedTaps) {
    types.push_back({each.name, "ak", 1, 1, makeUgen<FixedFir>, variant++});
  }
  return types;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
