// The cut that each frame needs is held over the look-ahead, and then averaged over it. Every value
// in that average has seen the frame that is about to go out, so the cut is never too small.
//
// Both windows are built by doubling: a stage combines a signal with itself some frames earlier.
// That takes a few stages for any length, needs no running sum, and works on vectors of frames.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <vector>

#include "engine/units/effect/ring_effect-inl.h"
#include "engine/units/modulator/motion-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kCeilingRange{-120, 24};
constexpr Range kReleaseRange{0, 10};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "goes to both sides"},
    {"left", 0, {}, "the left side"},
    {"right", 0, {}, "the right side"},
    {"ceiling", -1, kCeilingRange, "dB that no sample passes, where 0 is full scale"},
    {"release", 0.1, kReleaseRange, "seconds for the gain to come 63% of the way back"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"left", "the left side, late by the look-ahead"},
    {"right", "the right side, which has the same gain"},
    {"gain", "that gain, from 0 to 1"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"lookahead", {}, 0.005, {0, 0.2F}, "seconds over which it turns down before a peak"},
});

class Limiter {
 public:
  struct State {
    float cut;  ///< nepers
  };

  explicit Limiter(const UnitSetup& setup)
      : rate_(static_cast<float>(setup.format.rate)),
        lookahead_(static_cast<int>(setup.format.frames(setup.settings[kSettings["lookahead"]]))),
        sideLines_{layout_.add(lookahead_), layout_.add(lookahead_)},
        ceilingLine_(layout_.add(lookahead_)),
        holding_(window(layout_, lookahead_ + static_cast<int>(setup.format.frames(kHoldSeconds)))),
        averaging_(window(layout_, lookahead_)) {}

  [[nodiscard]] const RingLayout& layout() const { return layout_; }
  [[nodiscard]] int longestWay() const { return lookahead_; }

  void play(const VoiceRun& voice, Ring& ring, State& state) const {
    const Column in = voice.input(kInputs["in"]);
    const Column left = voice.input(kInputs["left"]);
    const Column right = voice.input(kInputs["right"]);
    const Column ceilings = voice.input(kInputs["ceiling"]);
    const Column releases = voice.input(kInputs["release"]);

    for (int first = 0; first < voice.frames(); first += kLanes) {
      const int count = std::min<int>(kLanes, voice.frames() - first);
      const std::array sides{in.from(first) + left.from(first), in.from(first) + right.from(first)};
      const Vec ceiling =
          exponential(ceilings.from(first, kCeilingRange) * splat(kNepersPerDecibel));
      const Vec size = hn::Max(hn::Abs(sides[0]), hn::Abs(sides[1]));
      Vec cut = hn::IfThenElseZero(size > ceiling, logarithm(size / ceiling));
      for (const auto [line, age] : holding_) cut = hn::Max(cut, ring.delay(line, cut, age));
      cut = release(cut, speedOfLag(releases.from(first, kReleaseRange) * splat(rate_)), count,
                    state.cut);
      for (const auto [line, age] : averaging_)
        cut = (cut + ring.delay(line, cut, age)) * splat(0.5F);

      const Vec gain = exponential(hn::Neg(cut));
      const Vec most = ring.delay(ceilingLine_, ceiling, lookahead_);
      for (int side = 0; side < 2; ++side) {
        const Vec out = ring.delay(sideLines_[side], sides[side], lookahead_) * gain;
        // Only rounding can have left it over.
        voice.give(side, first, count,
                   hn::IfThenElse(hn::Abs(out) > most, hn::CopySign(most, out), out));
      }
      voice.give(kOutputs["gain"], first, count, gain);
      ring.advance(count);
    }
  }

 private:
  /// Half a cycle of 20 Hz. The gain then stands still under any steady tone, and so bends none.
  static constexpr double kHoldSeconds = 0.025;

  struct Stage {
    int line;
    int age;
  };

  /// Stages whose ages, each taken or left, add up to every number from 0 to `oldest`.
  static std::vector<Stage> window(RingLayout& layout, int oldest) {
    std::vector<Stage> stages;
    for (; oldest > 0; oldest /= 2) {
      const int age = oldest - oldest / 2;
      stages.push_back({layout.add(age), age});
    }
    return stages;
  }

  /// Lets `held` fall gradually to `cuts`. Here alone each frame has to wait for the last.
  HWY_INLINE static Vec release(Vec cuts, Vec speed, int count, float& held) {
    Frames frames(cuts);
    const Frames speeds(speed);
    for (int i = 0; i < count; ++i) frames[i] = held = std::max(frames[i], held - speeds[i] * held);
    return load(frames.data());
  }

  float rate_;
  int lookahead_;
  RingLayout layout_;
  std::array<int, 2> sideLines_;
  int ceilingLine_;
  std::vector<Stage> holding_;
  std::vector<Stage> averaging_;
};

}  // namespace

UnitType describeLimiter() {
  return {
      .name = "limiter",
      .place = 196,
      .help =
          "Keeps a signal under a ceiling by turning it down before each peak. What stays under "
          "is only delayed.",
      .inputs = kInputs,
      .outputs = kOutputs,
      .settings = kSettings,
      .make = RingEffect<Limiter>::make,
      .ownBytes = RingEffect<Limiter>::bytes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
