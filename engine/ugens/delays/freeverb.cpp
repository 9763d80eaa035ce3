// Jezar's Freeverb: eight damped combs side by side, and then four all-passes in a row. Every line
// is longer than a slice, so vectors run along time.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "engine/ugens/delays/ring.h"
#include "engine/ugens/lines-inl.h"
#include "engine/ugens/triggers/lane_state.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// One channel of one Synth, for one slice. As in scsynth, the lengths are the same at every
/// sample rate, and what is fed back is a frame older than what is heard.
class FreeverbTank {
 public:
  static constexpr int kFloatCount = 8 * 2048 + 4 * 1024;

  FreeverbTank(std::span<float> memory, std::uint32_t head, int channel)
      : memory_(memory.subspan(static_cast<std::size_t>(channel) * kFloatCount)),
        head_(head),
        spread_(channel * kStereoSpread) {}

  /// `room` and `damping` go from 0 to 1.
  void play(const float* in, float room, float damping, float* out) {
    std::fill_n(out, kSliceFrames, 0.0F);
    const float pole = 0.4F * damping;
    int taps = 1;
    for (float weight = pole; taps < kMostTaps && weight > kFaintestTap; ++taps) weight *= pole;
    for (const int length : kCombs) {
      addComb(take(kCombFloats), length + spread_, {0.7F + 0.28F * room, pole, taps}, in, out);
    }
    for (const int length : kAllpasses) diffuse(take(kAllpassFloats), length + spread_, out);
  }

 private:
  static constexpr std::array kCombs{1116, 1188, 1277, 1356, 1422, 1491, 1557, 1617};
  static constexpr std::array kAllpasses{556, 441, 341, 225};
  static constexpr int kCombFloats = 2048;
  static constexpr int kAllpassFloats = 1024;
  static_assert(kFloatCount == kCombs.size() * kCombFloats + kAllpasses.size() * kAllpassFloats);
  static constexpr int kStereoSpread = 23;

  // The one-pole that damps a comb forgets so soon that it can be a short sum over the line, in
  // which no frame waits for the last.
  static constexpr float kFaintestTap = 1e-6F;
  static constexpr int kMostTaps = 16;

  struct Loop {
    float feedback;
    float pole;
    int taps;
  };

  Ring take(std::size_t floats) {
    const Ring ring(memory_.first(floats), head_);
    memory_ = memory_.subspan(floats);
    return ring;
  }

  HWY_INLINE static void addComb(const Ring& ring, int length, Loop loop, const float* in,
                                 float* out) {
    std::array<float, kMostTaps + kSliceFrames> spare;
    const float* const echoes =
        ring.window(length + kMostTaps, kMostTaps + kSliceFrames, spare.data()) + kMostTaps;
    const Vec gain = splat(loop.feedback * (1 - loop.pole));
    float* const written = &ring[0];
    for (int i = 0; i < kSliceFrames; i += kLanes) {
      Vec damped = zero();
      for (int older = loop.taps; older > 0; --older) {
        damped = hn::MulAdd(splat(loop.pole), damped, hn::LoadU(kFloats, echoes + i - older));
      }
      store(hn::MulAdd(gain, damped, load(in + i)), written + i);
      store(load(out + i) + hn::LoadU(kFloats, echoes + i), out + i);
    }
  }

  HWY_INLINE static void diffuse(const Ring& ring, int length, float* samples) {
    std::array<float, 1 + kSliceFrames> spare;
    const float* const older = ring.window(length + 1, 1 + kSliceFrames, spare.data());
    float* const written = &ring[0];
    for (int i = 0; i < kSliceFrames; i += kLanes) {
      const Vec in = load(samples + i);
      store(hn::MulAdd(splat(0.5F), hn::LoadU(kFloats, older + i), in), written + i);
      store(hn::LoadU(kFloats, older + i + 1) - in, samples + i);
    }
  }

  std::span<float> memory_;
  std::uint32_t head_;
  int spread_;
};

/// Its variant is the number of its channels, which are its first inputs.
class Freeverb final : public Ugen {
 public:
  explicit Freeverb(const UgenSetup& setup)
      : Ugen({.stateRows = 1, .hasMemory = true}), channels_(setup.variant) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> /*sizes*/) const override {
    return channels_ * FreeverbTank::kFloatCount;
  }

  void start(UgenRun& run) const noexcept override {
    const Vec dry = splat(1) - dial(run, kMix);
    for (int channel = 0; channel < channels_; ++channel) {
      store(first(run, channel) * dry, run.steady(channel));
    }
  }

  void process(UgenRun& run) const noexcept override {
    Rows rows;
    Lines in;
    Lines wet;
    const Vec gain = splat(0.015F);
    const auto both = [gain](Vec left, Vec right) { return (left + right) * gain; };
    const auto one = [gain](Vec x) { return x * gain; };
    toLines(channels_ == 2 ? map(rows.data(), kSliceFrames, both, run.in(0), run.in(1))
                           : map(rows.data(), kSliceFrames, one, run.in(0)),
            in);
    alignas(kVectorAlignment) std::array<float, 2 * kLanes> dials;
    store(dial(run, kRoom), dials.data(), 0);
    store(dial(run, kDamping), dials.data(), 1);
    const Vec mix = dial(run, kMix);
    wet.floats.fill(0);
    for (int channel = 0; channel < channels_; ++channel) {
      for (const int lane : run.active()) {
        FreeverbTank(run.memory(lane), stateOf<std::uint32_t>(run, lane), channel)
            .play(in[lane], dials[lane], dials[kLanes + lane], wet[lane]);
      }
      float* const out = run.moving(channel);
      toRows(wet, out);
      const Signal dry = run.in(channel);
      for (int i = 0; i < kSliceFrames; ++i) {
        store(hn::MulAdd(mix, load(out, i), (splat(1) - mix) * load(dry, i)), out, i);
      }
    }
    storeWords(loadWords(run.state, 0) + hn::Set(kWords, kSliceFrames), run.state, 0);
  }

 private:
  enum Dial : std::uint8_t { kMix, kRoom, kDamping };

  [[nodiscard]] HWY_INLINE Vec dial(const UgenRun& run, Dial which) const {
    const Vec value = first(run, channels_ + which);
    return hn::IfThenElseZero(value > zero(), hn::Min(value, splat(1)));
  }

  int channels_;
};

}  // namespace

UgenTypes describeFreeverbUgens() {
  return {{"FreeVerb", "a", 4, 1, makeUgen<Freeverb>, 1},
          {"FreeVerb2", "a", 5, 2, makeUgen<Freeverb>, 2}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
