// The UGens that are made of two-pole filters.
#include <hwy/foreach_target.h>

#include <array>
#include <string_view>

#include "engine/ugens/filters/biquad_recipes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

struct TwoPoleType {
  std::string_view name;
  std::string_view rates;
  BiquadRecipe recipe;
  std::string_view difference = {};
};

constexpr int kCutoff = BiquadRecipe::kHasCutoff;
constexpr int kLate = BiquadRecipe::kIsLate;
constexpr int kFrames = BiquadRecipe::kFollowsFrames;

constexpr std::string_view kStaysStable =
    "It stays stable at any frequency and width, and a leap of over three octaves makes no louder "
    "bang than one of three.";
constexpr std::string_view kFollowsEveryFrame =
    "It is as stable as LPF. If all its inputs are at audio rate it follows "
    "every frame of them, where scsynth 3.13 reads only the first third of a block.";
constexpr std::string_view kKeepsRinging = "A negative time counts as a positive one.";

constexpr auto kTwoPoleTypes = std::to_array<TwoPoleType>({
    {"LPF", "ak", {recipes::lpf, 1, kCutoff}, kStaysStable},
    {"HPF", "ak", {recipes::hpf, 1, kCutoff}, kStaysStable},
    {"RLPF", "ak", {recipes::rlpf, 2, kCutoff}, kStaysStable},
    {"RHPF", "ak", {recipes::rhpf, 2, kCutoff}, kStaysStable},
    {"BPF", "ak", {recipes::bpf, 2, kCutoff}, kStaysStable},
    {"BRF", "ak", {recipes::brf, 2, kCutoff}, kStaysStable},
    {"MidEQ", "ak", {recipes::midEq, 3, kCutoff | kLate}, kStaysStable},
    {"Resonz", "ak", {recipes::resonz, 2, kCutoff | kLate}, kStaysStable},
    {"Ringz", "ak", {recipes::ringz, 2, kLate}, kKeepsRinging},
    {"TwoPole", "ak", {recipes::twoPole, 2, kLate}, "The radius stops at 1."},
    {"TwoZero", "ak", {recipes::twoZero, 2, kLate}},
    {"APF",
     "ak",
     {recipes::apf, 2, kLate},
     "It is a true all-pass filter. That of scsynth 3.13 distorts."},
    {"SOS", "ak", {recipes::sos, 5, kFrames}},
    {"BLowPass", "a", {recipes::bLowPass, 2, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BHiPass", "a", {recipes::bHiPass, 2, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BAllPass", "a", {recipes::bAllPass, 2, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BBandPass", "a", {recipes::bBandPass, 2, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BBandStop", "a", {recipes::bBandStop, 2, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BPeakEQ", "a", {recipes::bPeakEq, 3, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BLowShelf", "a", {recipes::bLowShelf, 3, kCutoff | kFrames}, kFollowsEveryFrame},
    {"BHiShelf", "a", {recipes::bHiShelf, 3, kCutoff | kFrames}, kFollowsEveryFrame},
});

class TwoPoleFilter final : public Ugen {
 public:
  explicit TwoPoleFilter(const UgenSetup& setup)
      : Ugen({.stateRows = TunedBiquad::rowsFor(kTwoPoleTypes.at(setup.variant).recipe)}),
        biquad_(kTwoPoleTypes.at(setup.variant).recipe, setup) {}

  void start(UgenRun& run) const noexcept override {
    biquad_.start(run, run.state);
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    if (!biquad_.process(run, run.state, run.moving())) store(zero(), run.steady());
  }

 private:
  TunedBiquad biquad_;
};

/// One resonator less another that dies sooner.
class Formlet final : public Ugen {
 public:
  explicit Formlet(const UgenSetup& setup)
      : Ugen({.stateRows = 2 * TunedBiquad::rowsFor(kDecay)}),
        decay_(kDecay, setup),
        attack_(kAttack, setup) {}

  void start(UgenRun& run) const noexcept override {
    decay_.start(run, run.state);
    attack_.start(run, attackState(run));
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    std::array<Rows, 2> parts;
    const auto play = [&run](const TunedBiquad& biquad, float* state, Rows& rows) {
      if (biquad.process(run, state, rows.data())) return Signal{rows.data(), kLanes};
      store(zero(), rows.data());
      return Signal{rows.data(), 0};
    };
    mapTo(
        run, 0, [](Vec decay, Vec attack) { return decay + attack; },
        play(decay_, run.state, parts[0]), play(attack_, attackState(run), parts[1]));
  }

 private:
  static constexpr BiquadRecipe kDecay{recipes::formletDecay, 3, 0};
  static constexpr BiquadRecipe kAttack{recipes::formletAttack, 3, 0};

  static float* attackState(const UgenRun& run) {
    return run.state + TunedBiquad::rowsFor(kDecay) * kLanes;
  }

  TunedBiquad decay_;
  TunedBiquad attack_;
};

/// A bank of resonators that are tuned once. Each gives the sum of its last two velocities, so it
/// is enough to add up the velocities of all, and take that sum once.
class Klank final : public Ugen {
 public:
  enum Input : std::uint8_t { kIn, kScale, kOffset, kTimeScale, kFirstMode };

  explicit Klank(const UgenSetup& setup)
      : Ugen({.stateRows = 1 + groupsIn(setup) * kGroup * kModeRows}),
        groups_(groupsIn(setup)),
        period_(static_cast<float>(1 / setup.sampleRate())) {}

  void start(UgenRun& run) const noexcept override {
    Vec sum = zero();
    for (int mode = 0; mode < groups_ * kGroup; ++mode) {
      float* const rows = modeRows(run, mode);
      const int input = kFirstMode + mode * kModeInputs;
      if (input + kModeInputs > run.step.inputCount) {  // it only fills the last group
        store(splat(1), rows, kStiffnessRow);
        store(splat(1), rows, kFrictionRow);
        continue;
      }
      const Vec hertz = first(run, input) * first(run, kScale) + first(run, kOffset);
      const Vec seconds = first(run, input + 2) * first(run, kTimeScale);
      const Biquad biquad =
          recipes::resonator(hertz * splat(period_), recipes::frictionFor(seconds, period_),
                             first(run, input + 1) * splat(0.25F));
      store(biquad.stiffness, rows, kStiffnessRow);
      store(biquad.friction, rows, kFrictionRow);
      store(biquad.high, rows, kGainRow);
      sum = sum + biquad.high;
    }
    store(sum * first(run, kIn), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    for (int i = 0; i < kSliceFrames; ++i) store(zero(), out, i);
    for (int group = 0; group < groups_; ++group) {
      addGroup(run.in(kIn), modeRows(run, group * kGroup), out);
    }
    Vec last = load(run.state);
    for (int i = 0; i < kSliceFrames; ++i) {
      const Vec sum = load(out, i);
      store(sum + last, out, i);
      last = sum;
    }
    store(flushed(last), run.state);
  }

 private:
  enum ModeRow : std::uint8_t { kStiffnessRow = 2, kFrictionRow, kGainRow, kModeRows };
  static constexpr int kModeInputs = 3;  ///< frequency, amplitude and ring time
  static constexpr int kGroup = 4;       ///< modes that run together, since each waits for itself

  static int groupsIn(const UgenSetup& setup) {
    return ((setup.inputCount() - kFirstMode) / kModeInputs + kGroup - 1) / kGroup;
  }

  static float* modeRows(const UgenRun& run, int mode) {
    return run.state + (1 + mode * kModeRows) * kLanes;
  }

  HWY_INLINE static void addGroup(Signal in, float* rows, float* out) {
    constexpr auto kModeFloats = kModeRows * kLanes;
    std::array<Mass, kGroup> masses;
#pragma GCC unroll 4
    for (int m = 0; m < kGroup; ++m) masses[m] = Mass::from(rows + m * kModeFloats);
    for (int i = 0; i < kSliceFrames; ++i) {
      Vec sum = load(out, i);
#pragma GCC unroll 4
      for (int m = 0; m < kGroup; ++m) {
        const float* const mode = rows + m * kModeFloats;
        masses[m].push(load(in, i), load(mode, kStiffnessRow), load(mode, kFrictionRow));
        sum = hn::MulAdd(load(mode, kGainRow), masses[m].velocity, sum);
      }
      store(sum, out, i);
    }
#pragma GCC unroll 4
    for (int m = 0; m < kGroup; ++m) masses[m].save(rows + m * kModeFloats);
  }

  int groups_;
  float period_;
};

}  // namespace

UgenTypes describeTwoPoleUgens() {
  UgenTypes types{{"Formlet", "ak", 4, 1, makeUgen<Formlet>, 0, kKeepsRinging},
                  {"Klank", "a", Klank::kFirstMode, 1, makeUgen<Klank>, 0, kKeepsRinging}};
  int variant = 0;
  for (const auto& [name, rates, recipe, difference] : kTwoPoleTypes) {
    types.push_back(
        {name, rates, 1 + recipe.dials, 1, makeUgen<TwoPoleFilter>, variant++, difference});
  }
  return types;
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
