#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/units/effect/ring_effect-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kFreqRange{0, 20};
constexpr Range kTimeRange{0, 0.05F};
constexpr Range kDepthRange{0, 0.02F};
constexpr Range kFeedbackRange{-0.95F, 0.95F};
constexpr Range kMixRange{0, 1};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "goes to both sides"},
    {"left", 0, {}, "the left side"},
    {"right", 0, {}, "the right side"},
    {"freq", 0.6, kFreqRange, "Hz at which the copies sway"},
    {"depth", 0.002, kDepthRange, "seconds by which they sway each way"},
    {"time", 0.012, kTimeRange, "seconds by which the first copy is late; each other is later"},
    {"feedback", 0, kFeedbackRange, "how much of the copies goes round again, for a flanger"},
    {"mix", 0.5, kMixRange, "from the dry sound alone to the copies alone, at equal power"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"left", "the left side"},
    {"right", "the right side, whose copies sway between those of the left"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"copies", {}, 2, {1, 4}, "on each side, evenly spread around the cycle"},
});

class Chorus {
 public:
  struct State {
    std::uint32_t phase;
  };

  explicit Chorus(const UnitSetup& setup)
      : rate_(static_cast<float>(setup.format.rate)),
        copies_(static_cast<int>(std::lround(setup.settings[kSettings["copies"]]))),
        longest_(static_cast<int>(
            setup.format.frames(kTimeRange.high * latenessOf(copies_ - 1) + kDepthRange.high))),
        lines_{layout_.add(longest_ + 2), layout_.add(longest_ + 2)} {}

  [[nodiscard]] const RingLayout& layout() const { return layout_; }
  [[nodiscard]] int longestWay() const { return longest_; }

  void play(const VoiceRun& voice, Ring& ring, State& state) const {
    const Column in = voice.input(kInputs["in"]);
    const std::array sides{voice.input(kInputs["left"]), voice.input(kInputs["right"])};
    const Column freq = voice.input(kInputs["freq"]);
    const Column depth = voice.input(kInputs["depth"]);
    const Column time = voice.input(kInputs["time"]);
    const Column feedback = voice.input(kInputs["feedback"]);
    const Column mix = voice.input(kInputs["mix"]);
    const auto copies = static_cast<float>(copies_);

    for (int first = 0, count = 0; first < voice.frames(); first += count) {
      const Phases phases = phasesFrom(state.phase, freq.from(first, kFreqRange));
      const Vec cycles = toCycles(hn::LoadU(kWords, phases.data()));
      const Vec centre = time.from(first, kTimeRange) * splat(rate_);
      const Vec sway = depth.from(first, kDepthRange) * splat(rate_);
      const Vec turn = mix.from(first, kMixRange) * splat(0.25F);
      const Vec dryGain = sineNearZero(splat(0.25F) - turn);
      const Vec wetGain = sineNearZero(turn) * splat(1 / std::sqrt(copies));
      const Vec backGain = feedback.from(first, kFeedbackRange) * splat(1 / copies);

      // The cubic reads one frame nearer than the age, and that frame must have been written.
      const Vec nearest = hn::MinOfLanes(kFloats, ageAt(centre - sway));
      count = std::min({static_cast<int>(kLanes), voice.frames() - first,
                        static_cast<int>(hn::GetLane(nearest)) - 1});
      for (int side = 0; side < 2; ++side) {
        Vec wet = zero();
        for (int copy = 0; copy < copies_; ++copy) {
          const auto place = static_cast<float>(copy);
          const Vec wave = sine(cycles + splat((place + 0.5F * static_cast<float>(side)) / copies));
          const Vec age = centre * splat(latenessOf(copy)) + sway * clamp(wave, -1, 1);
          wet = wet + ring.read(lines_[side], Interpolation(ageAt(age)));
        }
        const Vec dry = in.from(first) + sides[side].from(first);
        ring.write(lines_[side], hn::MulAdd(backGain, wet, dry));
        voice.give(side, first, count, hn::MulAdd(wetGain, wet, dryGain * dry));
      }
      ring.advance(count);
      state.phase = phases[count];
    }
  }

 private:
  /// Copies that crossed each other would flange, so each has a time of its own.
  static float latenessOf(int copy) { return 1 + 0.37F * static_cast<float>(copy); }

  /// At each of a vector's frames, and at the one after.
  using Phases = std::array<std::uint32_t, kLanes + 1>;

  [[nodiscard]] HWY_INLINE Phases phasesFrom(std::uint32_t phase, Vec hertz) const {
    Phases phases{phase};
    hn::StoreU(toPhase(cyclesPerFrame(hertz, rate_)), kWords, &phases[1]);
    for (int i = 0; i < kLanes; ++i) phases[i + 1] += phases[i];
    return phases;
  }

  [[nodiscard]] HWY_INLINE Vec ageAt(Vec frames) const {
    return clamp(frames, 2, static_cast<float>(longest_));
  }

  float rate_;
  int copies_;
  int longest_;
  RingLayout layout_;
  std::array<int, 2> lines_;
};

}  // namespace

UnitType describeChorus() {
  return {
      .name = "chorus",
      .place = 193,
      .help =
          "Adds copies that sway in time and so in pitch: a stereo chorus, ensemble or flanger.",
      .inputs = kInputs,
      .outputs = kOutputs,
      .settings = kSettings,
      .make = RingEffect<Chorus>::make,
      .ownBytes = RingEffect<Chorus>::bytes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
