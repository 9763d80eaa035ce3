// Limiter and Normalizer. Each Synth has a line of its own length, so vectors run along time.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <cmath>

#include "engine/ugens/lines-inl.h"
#include "engine/ugens/triggers/lane_state.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// The input is cut into windows, and comes out two windows late. While one is played, the gain
/// moves in a straight line to that which suits both it and the next.
class LookAhead final : public Ugen {
 public:
  enum Variant : std::uint8_t { kLimiter, kNormalizer };
  enum Input : std::uint8_t { kIn, kLevel, kSeconds };

  explicit LookAhead(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<Lane>, .hasMemory = true, .sizeInputs = {kSeconds}}),
        rate_(setup.sampleRate()),
        raises_(setup.variant == kNormalizer) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return 2 * framesIn(sizes[0]);
  }

  void start(UgenRun& run) const noexcept override {
    for (const int lane : run.active()) {
      const std::span<float> line = run.memory(lane);
      const double room = static_cast<double>(line.size()) / 2;
      Lane own{.window = static_cast<int>(std::min(framesIn(run.value(kSeconds, lane)), room))};
      float sample = run.value(kIn, lane);
      exchange(own, line.data(), &sample, 1);
      keepState(run, lane, own);
    }
    store(zero(), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    Lines lines;
    toLines(run.in(kIn), lines);
    for (const int lane : run.active()) {
      auto own = stateOf<Lane>(run, lane);
      for (int frame = 0; frame < kSliceFrames;) {
        if (own.filled == own.window) beginWindow(own, run.value(kLevel, lane));
        const int count = std::min(kSliceFrames - frame, own.window - own.filled);
        exchange(own, run.memory(lane).data(), lines[lane] + frame, count);
        frame += count;
      }
      keepState(run, lane, own);
    }
    toRows(lines, run.moving());
  }

 private:
  struct Lane {
    int window = 1;  ///< in frames
    int half = 0;    ///< where the window begins in the line
    int filled = 0;
    float peak = 0;
    float lastPeak = 0;
    float gain = 1;  ///< at the window's start
    float nextGain = 1;
    float slope = 0;
  };

  [[nodiscard]] double framesIn(float seconds) const {
    return seconds > 0 ? std::ceil(seconds * rate_) : 1;
  }

  void beginWindow(Lane& own, float level) const {
    constexpr float kQuietest = 1e-5F;
    const float peak = std::max(own.peak, own.lastPeak);
    own.gain = own.nextGain;
    if (raises_) {
      own.nextGain = level / std::max(peak, kQuietest);
    } else {
      own.nextGain = peak > level && peak > 0 ? level / peak : 1;
    }
    own.slope = (own.nextGain - own.gain) / static_cast<float>(own.window);
    own.lastPeak = own.peak;
    own.peak = 0;
    own.half = own.window - own.half;
    own.filled = 0;
  }

  /// Puts `samples` in the line, and in their place what comes out of it.
  HWY_INLINE static void exchange(Lane& own, float* line, float* samples, int count) {
    float* const held = line + own.half + own.filled;
    Vec frames = hn::ConvertTo(kFloats, laneNumbers() + splatInt(own.filled));
    Vec peaks = splat(own.peak);
    int i = 0;
    for (; i + kLanes <= count; i += kLanes, frames = frames + splat(kLanes)) {
      const Vec in = hn::LoadU(kFloats, samples + i);
      const Vec gain = splat(own.slope) * frames + splat(own.gain);
      hn::StoreU(hn::LoadU(kFloats, held + i) * gain, kFloats, samples + i);
      hn::StoreU(in, kFloats, held + i);
      peaks = hn::IfThenElse(hn::Abs(in) > peaks, hn::Abs(in), peaks);
    }
    own.peak = hn::GetLane(hn::MaxOfLanes(kFloats, peaks));
    for (; i < count; ++i) {
      const float in = samples[i];
      samples[i] = held[i] * (own.slope * static_cast<float>(own.filled + i) + own.gain);
      held[i] = in;
      own.peak = std::max(own.peak, std::abs(in));
    }
    own.filled += count;
  }

  double rate_;
  bool raises_;
};

}  // namespace

UgenTypes describeLimiterUgens() {
  return {{"Limiter", "a", 3, 1, makeUgen<LookAhead>, LookAhead::kLimiter},
          {"Normalizer", "a", 3, 1, makeUgen<LookAhead>, LookAhead::kNormalizer}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
