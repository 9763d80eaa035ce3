// Each voice reads at its own place and speed, so here vectors run along the taps of its filter.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>

#include "engine/dsp/sample_design.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"pitch", 0, {}, "semitones from the file's own pitch"},
    {"trigger", 0, {}, "a rise above 0 starts it again"},
    {"start", 0, {0, limits::kMaxValue}, "seconds into the file at which it starts"},
    {"amp", 1, {}, "what it is multiplied by"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"out", "the mean of both sides"},
    {"left", "the file's first channel"},
    {"right", "its second, or else the first again"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    fileSetting("the sound: WAV, AIFF, FLAC, Ogg, MP3 and more, at any rate"),
    {"loop", kSwitchNames, 0, {}, "repeats the loop that the file marks, or else all of it"},
});

using Place = SampleDesign::Place;
constexpr double kOneFrame = Place{1} << SampleDesign::kFractionBits;

/// Reads one sound at one speed.
class Playhead {
 public:
  using Sides = std::array<float, 2>;

  /// Even a NaN comes out as a speed.
  HWY_INLINE Playhead(const SampleDesign& sample, double speed) : sample_(&sample) {
    speed = speed < ResamplingDesign::kFastest ? speed : ResamplingDesign::kFastest;
    step_ = static_cast<Place>(speed * kOneFrame);
    choice_ = sample.filters.choose(speed);
  }

  /// Gives the sound at `place`, and moves that on.
  HWY_NOINLINE Sides play(Place& place) const {
    if (place >= sample_->end) {
      if (sample_->loop == 0) return {};
      place = sample_->end - sample_->loop + (place - sample_->end) % sample_->loop;
    }
    const Place inLevel = place << 1U >> choice_.level;
    place += step_;

    constexpr unsigned kRestBits = SampleDesign::kFractionBits - PolyphaseFilter::kPhaseBits;
    const auto fraction = static_cast<std::uint32_t>(inLevel);
    const Vec rest =
        splat(static_cast<float>(fraction & ((1U << kRestBits) - 1)) / (1U << kRestBits));
    const std::size_t taps = choice_.filter->taps;
    const float* weights = &choice_.filter->weights[(fraction >> kRestBits) * taps];
    const std::size_t first = (inLevel >> SampleDesign::kFractionBits) + 1 - taps / 2;
    const float* left = &sample_->channels.front()[choice_.level][first];
    const float* right = &sample_->channels.back()[choice_.level][first];

    Vec leftSum = zero();
    Vec rightSum = zero();
    for (std::size_t tap = 0; tap < taps; tap += kLanes) {
      const Vec before = hn::LoadU(kFloats, weights + tap);
      const Vec weight =
          hn::MulAdd(hn::LoadU(kFloats, weights + taps + tap) - before, rest, before);
      leftSum = hn::MulAdd(hn::LoadU(kFloats, left + tap), weight, leftSum);
      if (right != left) rightSum = hn::MulAdd(hn::LoadU(kFloats, right + tap), weight, rightSum);
    }
    const float sum = hn::GetLane(hn::SumOfLanes(kFloats, leftSum));
    return {sum, right != left ? hn::GetLane(hn::SumOfLanes(kFloats, rightSum)) : sum};
  }

 private:
  const SampleDesign* sample_;
  Place step_ = 0;
  ResamplingDesign::Choice choice_{};
};

class Sampler final : public KernelOf<Sampler> {
 public:
  explicit Sampler(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows,
                  .silence = silenceOf(setup),
                  .sharing = Sharing::kAnySettings}),
        sample_(setup.file ? setup.file->sample : nullptr),
        ownSpeed_(sample_ ? static_cast<double>(sample_->rate) / setup.format.rate : 0),
        fadeFrames_(static_cast<int>(setup.format.frames(kFadeSeconds))) {}

  void process(Run& run) noexcept override {
    Rows ratioRows;
    const Signal ratios = map(
        ratioRows.data(), run.frames, [](Vec pitch) { return ratioOf(pitch); },
        run.in[kInputs["pitch"]]);
    std::array<Rows, 2> sides;
    for (Rows& side : sides) std::fill_n(side.data(), run.frames * kLanes, 0.0F);
    for (const Segment& segment : run.segments) {
      const auto& owner = kernelOf<Sampler>(segment);
      for (int i = 0; i < segment.count && owner.sample_; ++i) {
        if (segment.voices->startsAt[i] <= run.time)
          owner.play(run, segment.first + i, ratios, sides);
      }
    }

    const Signal left{sides[0].data(), kLanes};
    const Signal right{sides[1].data(), kLanes};
    const Signal amp = run.in[kInputs["amp"]];
    const auto mean = [](Vec a, Vec b, Vec gain) { return (a + b) * splat(0.5F) * gain; };
    const auto scaled = [](Vec side, Vec gain) { return side * gain; };
    mapTo(run.out[kOutputs["out"]], run.frames, mean, left, right, amp);
    mapTo(run.out[kOutputs["left"]], run.frames, scaled, left, amp);
    mapTo(run.out[kOutputs["right"]], run.frames, scaled, right, amp);
  }

 private:
  /// What a trigger cuts off takes this long to go, so that it does not click.
  static constexpr double kFadeSeconds = 0.002;

  struct Voice {
    Place place;  ///< 0 until it has started
    Place fadingPlace;
    std::int32_t fadeLeft;
    float trigger;
  };
  static constexpr int kStateRows = sizeof(Voice) / sizeof(float);

  /// A voice must outlast the gaps in its sound, even two octaves down.
  static Frame silenceOf(const UnitSetup& setup) {
    if (!setup.file || !setup.file->sample) return 0;
    return setup.format.frames(4 * setup.file->sample->longestGap);
  }

  [[nodiscard]] Place placeAt(float seconds) const {
    const SampleDesign& sample = *sample_;
    double frames = seconds > 0 ? std::round(static_cast<double>(seconds) * sample.rate) : 0;
    frames = std::min(frames, static_cast<double>(sample.end) / kOneFrame);
    return sample.start + static_cast<Place>(frames * kOneFrame);
  }

  void play(Run& run, int lane, Signal ratios, std::array<Rows, 2>& sides) const {
    std::array<float, kStateRows> words{};
    for (int row = 0; row < kStateRows; ++row) words[row] = run.state[row * kLanes + lane];
    auto voice = std::bit_cast<Voice>(words);

    Playhead head(*sample_, ownSpeed_ * ratios.row(0)[lane]);
    for (int i = 0; i < run.frames; ++i) {
      if (!ratios.steady()) head = Playhead(*sample_, ownSpeed_ * ratios.row(i)[lane]);
      const float trigger = run.in[kInputs["trigger"]].row(i)[lane];
      if (voice.place == 0 || (trigger > 0 && voice.trigger <= 0)) {
        if (voice.place != 0) voice = {0, voice.place, fadeFrames_, 0};
        voice.place = placeAt(run.in[kInputs["start"]].row(i)[lane]);
      }
      voice.trigger = trigger;

      Playhead::Sides sound = head.play(voice.place);
      if (voice.fadeLeft > 0) {
        const float left = static_cast<float>(voice.fadeLeft--) / static_cast<float>(fadeFrames_);
        const float level = left * left * (3 - 2 * left);
        const Playhead::Sides fading = head.play(voice.fadingPlace);
        sound = {sound[0] + level * fading[0], sound[1] + level * fading[1]};
      }
      sides[0].floats[i * kLanes + lane] = sound[0];
      sides[1].floats[i * kLanes + lane] = sound[1];
    }

    words = std::bit_cast<decltype(words)>(voice);
    for (int row = 0; row < kStateRows; ++row) run.state[row * kLanes + lane] = words[row];
  }

  std::shared_ptr<const SampleDesign> sample_;
  double ownSpeed_;
  int fadeFrames_;
};

}  // namespace

UnitType describeSampler() {
  return {.name = "sampler",
          .place = 72,
          .help = "Plays a sound file. It starts with its voice, at the file's own pitch.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = Sampler::make,
          .fileUse = [](std::span<const double> settings) {
            return settings[kSettings["loop"]] != 0 ? FileUse::kLooped : FileUse::kOnce;
          }};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
