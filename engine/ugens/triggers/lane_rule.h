// Plays a UGen that is a rule for one frame lane by lane, since it needs doubles or branches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {

/// What a rule sees of one frame of one Synth.
struct LaneFrame {
  [[nodiscard]] float in(int input) const { return run.value(input, lane, frame); }

  /// For an input that is read once a slice.
  [[nodiscard]] float setting(int input) const { return run.value(input, lane); }

  [[nodiscard]] Rate rateOf(int input) const { return rateOfInput(run, input); }

  [[nodiscard]] float pull(int input) const { return run.pull(input, lane, frame); }
  void reset(int input) const { run.reset(input, lane); }

  /// Number `index` of a sequence that is this UGen's and this Synth's alone, from 0 up to 1.
  [[nodiscard]] double random(std::uint32_t index) const {
    // The mixing is SplitMix64's.
    std::uint64_t x = (std::uint64_t{run.pass.synths.seeds[lane]} << 32U | seed) +
                      (index + std::uint64_t{1}) * 0x9e3779b97f4a7c15U;
    x = (x ^ x >> 30U) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27U) * 0x94d049bb133111ebU;
    return static_cast<double>((x ^ x >> 31U) >> 11U) * 0x1p-53;
  }

  const UgenRun& run;
  int lane;
  int frame;
  double rate;
  std::uint32_t seed;
};

/// A trigger is a rise from zero or below to above zero.
struct LaneTrigger {
  bool rises(float now) { return std::exchange(last, now) <= 0 && now > 0; }

  float last;
};

/// A `Rule` is a struct, which is its state, with `float step(const LaneFrame&)`. Its first value
/// is that of `begin`, if it has that, and otherwise of a first step.
template <class Rule>
class LaneRuleUgen : public Ugen {
 public:
  explicit LaneRuleUgen(const UgenSetup& setup, Traits traits = {})
      : Ugen(withRows(std::move(traits))), rate_(setup.sampleRate()), seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    if constexpr (requires { &Rule::begin; }) {
      play<&Rule::begin>(run);
    } else {
      process(run);
    }
  }

  void process(UgenRun& run) const noexcept override { play<&Rule::step>(run); }

 private:
  static Traits withRows(Traits traits) {
    traits.stateRows = kRowsOf<Rule>;
    return traits;
  }

  template <auto kFunction>
  void play(const UgenRun& run) const {
    const int frames = run.frames;
    const std::ptrdiff_t width = run.pass.width;
    float* const rows = run.moving();
    std::fill_n(rows, frames * width, 0.0F);
    for (const int lane : run.active()) {
      auto rule = stateOf<Rule>(run, lane);
      for (int i = 0; i < frames; ++i) {
        rows[i * width + lane] = (rule.*kFunction)({run, lane, i, rate_, seed_});
      }
      keepState(run, lane, rule);
    }
  }

  double rate_;
  std::uint32_t seed_;
};

template <class Rule>
inline constexpr auto kMakeLaneRule = makeUgen<LaneRuleUgen<Rule>>;

/// For a rule that does more than give an output.
template <class Rule>
std::unique_ptr<Ugen> makeLaneRuleWithEffect(const UgenSetup& setup) {
  return std::make_unique<LaneRuleUgen<Rule>>(setup, Ugen::Traits{.hasEffect = true});
}

}  // namespace polebank
