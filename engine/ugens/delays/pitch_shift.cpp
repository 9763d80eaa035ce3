// Four overlapping grains, each of which reads a delay line at the new speed.
#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "engine/ugens/delays/ring.h"
#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

class PitchShift final : public Ugen {
 public:
  enum Input : std::uint8_t { kIn, kWindow, kRatio, kRatioScatter, kTimeScatter, kInputs };

  explicit PitchShift(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<Shifter>, .hasMemory = true, .sizeInputs = {kWindow}}),
        rate_(static_cast<float>(setup.sampleRate())),
        seed_(setup.seed) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return Ring::floatsFor(kHighestRatio * kGrains * (hopFor(sizes[0]) + 1.0));
  }

  void start(UgenRun& run) const noexcept override {
    for (const int lane : run.active()) {
      Shifter shifter{};
      shifter.hop = hopFor(run.value(kWindow, lane));
      shifter.random = run.pass.synths.seeds[lane] + seed_;
      keepState(run, lane, shifter);
      Ring(run.memory(lane), 0)[1] = run.value(kIn, lane);
    }
    std::fill_n(run.steady(), run.pass.width, 0.0F);
  }

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    std::fill_n(out, kSliceFrames * run.pass.width, 0.0F);
    for (const int lane : run.active()) {
      auto shifter = stateOf<Shifter>(run, lane);
      Ring ring(run.memory(lane), shifter.head);
      for (int i = 0; i < kSliceFrames; ++i, ring.advance(1)) {
        if (shifter.elapsed == shifter.hop) beginGrain(run, lane, shifter);
        ring[0] = run.value(kIn, lane, i);
        out[i * run.pass.width + lane] = shifter.step(ring);
      }
      shifter.head = ring.head();
      keepState(run, lane, shifter);
    }
  }

 private:
  static constexpr int kGrains = 4;
  static constexpr float kHighestRatio = 4;

  struct Grain {
    float firstAge;
    float drift;  ///< of its age, by the frame
    float gain;   ///< 0 until it has begun
  };

  struct Shifter {
    std::uint32_t head;
    std::uint32_t random;
    int hop;  ///< the frames from one grain to the next
    int elapsed;
    std::array<Grain, kGrains> grains;  ///< the newest first

    float step(const Ring& ring) {
      const auto middle = static_cast<float>(kGrains * hop) / 2;
      float sum = 0;
      for (int i = 0; i < kGrains; ++i) {
        const auto time = static_cast<float>(elapsed + i * hop);
        const float age = grains[i].firstAge + grains[i].drift * (time + 1);
        const int whole = static_cast<int>(age);
        const float part = age - static_cast<float>(whole);
        const float sample = ring[whole] + part * (ring[whole + 1] - ring[whole]);
        sum += sample * grains[i].gain * (i < kGrains / 2 ? time : 2 * middle - time);
      }
      ++elapsed;
      return sum;
    }

    /// From 0 to 1, by the generator of Numerical Recipes.
    float draw() {
      random = random * 1'664'525U + 1'013'904'223U;
      return static_cast<float>(random >> 8U) * 0x1p-24F;
    }
  };

  [[nodiscard]] int hopFor(float seconds) const {
    constexpr float kMostFrames = 1 << 24;
    const float frames = seconds * rate_;
    return frames > 2 ? (static_cast<int>(std::min(frames, kMostFrames)) + 2) / kGrains : 1;
  }

  static float limited(float value, float most) { return value > 0 ? std::min(value, most) : 0; }

  /// One that is faster than the input starts so far back that it never catches up.
  void beginGrain(const UgenRun& run, int lane, Shifter& shifter) const {
    const auto window = static_cast<float>(kGrains * shifter.hop);
    const float scatter = run.value(kRatioScatter, lane) * (2 * shifter.draw() - 1);
    const float ratio = limited(run.value(kRatio, lane) + scatter, kHighestRatio);
    const float delay = limited(run.value(kTimeScatter, lane) * rate_, window) * shifter.draw();
    std::ranges::rotate(shifter.grains, shifter.grains.end() - 1);
    shifter.grains[0] = {2 + std::max(ratio - 1, 0.0F) * window + delay, 1 - ratio, 1 / window};
    shifter.elapsed = 0;
  }

  float rate_;
  std::uint32_t seed_;
};

}  // namespace

UgenTypes describePitchShiftUgens() {
  return {{"PitchShift", "a", PitchShift::kInputs, 1, makeUgen<PitchShift>}};
}

}  // namespace polebank
