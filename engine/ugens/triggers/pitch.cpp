// Pitch, which looks for the first high peak in a signal's autocorrelation.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>

#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen_type.h"

namespace polebank {
namespace {

/// Compares the first half of some samples with what comes later.
class PeriodSearch {
 public:
  struct Found {
    float period;
    float clarity;
  };

  explicit PeriodSearch(std::span<const float> samples)
      : samples_(samples), longest_(static_cast<int>(samples.size() / 2)), power_(likeness(0)) {}

  /// `threshold` is a part of the signal's likeness to itself.
  [[nodiscard]] std::optional<Found> firstPeak(float threshold, int lagsInOctave) const {
    const auto after = [lagsInOctave](int lag) {
      return lag +
             std::max(static_cast<int>(std::bit_floor(static_cast<unsigned>(lag))) / lagsInOctave,
                      1);
    };
    const float least = threshold * power_;
    int lag = 1;
    while (lag < longest_ && likeness(lag) >= least) lag = after(lag);

    int best = 0;
    for (float highest = least; lag < longest_; lag = after(lag)) {
      const float here = likeness(lag);
      if (here < least && best != 0) break;
      if (!(here > highest)) continue;
      highest = here;
      best = lag;
    }
    return best == 0 ? std::nullopt : climbFrom(best);
  }

 private:
  /// Goes to the top, and fits a parabola to it.
  [[nodiscard]] std::optional<Found> climbFrom(int lag) const {
    std::array around{likeness(lag - 1), likeness(lag), likeness(lag + 1)};
    for (; around[0] > around[1] && lag > 1; --lag)
      around = {likeness(lag - 2), around[0], around[1]};
    for (; around[2] > around[1] && lag + 1 < longest_; ++lag) {
      around = {around[1], around[2], likeness(lag + 2)};
    }
    const float bend = 2 * around[1] - around[0] - around[2];
    if (!(bend > 0)) return std::nullopt;
    return Found{static_cast<float>(lag) + (around[2] - around[0]) / (2 * bend),
                 around[1] / power_};
  }

  /// It keeps several sums, so that the compiler can use vectors.
  [[nodiscard]] float likeness(int lag) const {
    constexpr int kSums = 8;
    std::array<float, kSums> sums{};
    int i = 0;
    for (; i + kSums <= longest_; i += kSums) {
      for (int k = 0; k < kSums; ++k) sums[k] += samples_[i + k] * samples_[i + k + lag];
    }
    for (; i < longest_; ++i) sums[0] += samples_[i] * samples_[i + lag];
    return std::reduce(sums.begin(), sums.end());
  }

  std::span<const float> samples_;
  int longest_;
  float power_;
};

/// Its memory holds the latest estimates, and then the samples.
class PitchFollower final : public Ugen {
 public:
  explicit PitchFollower(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<State>, .hasMemory = true, .sizeInputs = {kLowest}}),
        inputFrames_(setup.inputs[kSound].rate == Rate::kAudio ? kSliceFrames : 1),
        inputRate_(setup.sampleRate() * inputFrames_) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    return kLongestMedian + 2 * longestPeriod(inputRate_, sizes[0]);
  }

  void start(UgenRun& run) const noexcept override {
    clearOutputs(run);
    for (const int lane : run.active()) {
      const float hertz = run.steady(0)[lane] = run.value(kFirstPitch, lane);
      const int room = static_cast<int>(run.memory(lane).size()) - kLongestMedian;
      if (room < 2 * kShortestPeriod) continue;
      std::ranges::fill(run.memory(lane).first(kLongestMedian), hertz);
      State state{};
      state.stride = std::clamp(wholePart(run.value(kDownSample, lane)), 1, inputFrames_);
      const double rate = inputRate_ / state.stride;
      const float lowest = run.value(kLowest, lane);
      const float often =
          std::max(std::min(run.value(kHowOften, lane), run.value(kHighest, lane)), lowest);
      state.size = std::min(2 * longestPeriod(rate, lowest), room);
      state.hop = std::clamp(wholePart(rate / often), 1, state.size);
      state.hop = std::min(std::max(state.hop, inputFrames_ / state.stride), state.size);
      state.hertz = hertz;
      keepState(run, lane, state);
    }
  }

  void process(UgenRun& run) const noexcept override {
    clearOutputs(run);
    for (const int lane : run.active()) {
      auto state = stateOf<State>(run, lane);
      if (state.size == 0) continue;
      const std::span samples = run.memory(lane).subspan(kLongestMedian, state.size);
      for (; state.frame < inputFrames_; state.frame += state.stride) {
        samples[state.filled++] = run.value(kSound, lane, state.frame);
        if (state.filled < state.size) continue;
        estimate(run, lane, samples, state);
        std::ranges::copy(samples.subspan(state.hop), samples.begin());
        state.filled -= state.hop;
      }
      state.frame -= inputFrames_;
      run.steady(0)[lane] = state.hertz;
      run.steady(1)[lane] = state.clarity;
      keepState(run, lane, state);
    }
  }

 private:
  enum Input : std::uint8_t {
    kSound,
    kFirstPitch,
    kLowest,
    kHighest,
    kHowOften,
    kLagsInOctave,
    kMedian,
    kQuietest,
    kThreshold,
    kDownSample,
    kGivesClarity
  };

  static constexpr int kLongestMedian = 31;
  static constexpr int kShortestPeriod = 2;
  static constexpr int kFewestLagsInOctave = 4;
  static constexpr int kMostLagsInOctave = 32;
  static constexpr float kLowestHertz = 10;

  struct State {
    int stride;
    int size;
    int hop;
    int frame;
    int filled;
    float hertz;
    float clarity;
  };

  static int longestPeriod(double rate, float hertz) {
    return std::max(wholePart(rate / (hertz > kLowestHertz ? hertz : kLowestHertz)),
                    kShortestPeriod);
  }

  static void clearOutputs(const UgenRun& run) {
    for (const int output : {0, 1}) std::fill_n(run.steady(output), run.pass.width, 0.0F);
  }

  void estimate(const UgenRun& run, int lane, std::span<const float> samples, State& state) const {
    const auto input = [&](Input which) { return run.value(which, lane); };
    state.clarity = 0;
    const auto isLoud = [least = input(kQuietest)](float x) { return std::abs(x) >= least; };
    if (std::ranges::none_of(samples.first(samples.size() / 2), isLoud)) return;
    const std::optional found = PeriodSearch(samples).firstPeak(
        input(kThreshold),
        std::clamp(wholePart(input(kLagsInOctave)), kFewestLagsInOctave, kMostLagsInOctave));
    if (!found) return;
    const auto hertz = static_cast<float>(inputRate_ / state.stride / found->period);
    const bool isInRange = hertz >= input(kLowest) && hertz <= input(kHighest);
    if (!isInRange) return;
    const int length = std::clamp(wholePart(input(kMedian)), 1, kLongestMedian);
    state.hertz = medianWith(hertz, run.memory(lane).first(length));
    state.clarity = input(kGivesClarity) > 0 ? found->clarity : 1;
  }

  static float medianWith(float newest, std::span<float> latest) {
    std::ranges::copy(latest.subspan(1), latest.begin());
    latest.back() = newest;
    // By rank and not by sorting, which a first pitch of NaN would lead astray.
    for (const float each : latest) {
      const auto below = std::ranges::count_if(latest, [each](float x) { return x < each; });
      const std::ptrdiff_t middle = std::ssize(latest) / 2;
      if (below <= middle && middle < below + std::ranges::count(latest, each)) return each;
    }
    return newest;
  }

  int inputFrames_;
  double inputRate_;
};

}  // namespace

UgenTypes describePitchUgens() {
  return {{"Pitch", "k", 11, 2, makeUgen<PitchFollower>, 0,
           "Its estimates waver otherwise than scsynth's, by up to 2%. It looks no lower than 10 "
           "Hz, and at most once a slice."}};
}

}  // namespace polebank
