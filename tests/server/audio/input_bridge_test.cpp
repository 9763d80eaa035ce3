#include "server/audio/input_bridge.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// A recording of a sine and an output, each on a clock of its own. The rate is low for speed.
class TwoClocks {
 public:
  static constexpr int kOwnRate = 8'000;
  static constexpr int kBlock = 64;
  static constexpr double kHertz = 100;

  /// The input comes in bursts of `burst` frames, `speed` times as fast as it should.
  Samples play(double seconds, double speed = 1, int burst = kBlock) {
    Samples heard;
    while (static_cast<double>(heard.size()) < seconds * kOwnRate) {
      record(kBlock * speed, burst);
      const Sound block = bridge_.pull(kBlock);
      heard.insert(heard.end(), block.begin(), block.end());
    }
    return heard;
  }

  void record(double frames, int burst = kBlock) {
    for (due_ += frames; due_ >= burst; due_ -= burst) {
      Samples stereo;
      for (int i = 0; i < burst; ++i) stereo.insert(stereo.end(), {at(recorded_++), 9});
      bridge_.push(stereo, 2);
    }
  }

  static float at(int frame) {
    return static_cast<float>(0.5 * std::sin(2 * std::numbers::pi * kHertz * frame / kOwnRate));
  }

 private:
  server::InputBridge bridge_{kOwnRate, 1, kBlock};
  double due_ = 0;
  int recorded_ = 0;
};

constexpr double kOwnStep = std::numbers::pi * TwoClocks::kHertz / TwoClocks::kOwnRate;

TEST(InputBridge, PassesTheSamplesUntouchedWhileTheClocksAgree) {
  const Samples heard = TwoClocks().play(3);
  const auto isDelayedBy = [&](int delay) {
    return largestError(Sound(heard).subspan(1'000),
                        [&](int i) { return TwoClocks::at(i + 1'000 - delay); }) < 1e-7;
  };
  int delay = 0;
  while (delay < 80 && !isDelayedBy(delay)) ++delay;
  EXPECT_LT(delay, 80);
  EXPECT_LT(firstAbove(heard, 0), 4 * TwoClocks::kBlock);
}

TEST(InputBridge, FollowsAClockThatDriftsWithoutABreak) {
  for (const double speed : {0.9997, 1.0003}) {
    const Samples heard = TwoClocks().play(90, speed);
    double worst = 0;
    for (std::size_t i = 1'000; i + 1 < heard.size(); ++i) {
      worst = std::max(
          worst, std::abs(heard[i + 1] + heard[i - 1] - 2 * std::cos(2 * kOwnStep) * heard[i]));
    }
    EXPECT_LT(worst, 1e-4) << speed;
    EXPECT_NEAR(rms(Sound(heard).last(8'000)), 0.5 / std::numbers::sqrt2, 1e-3);
  }
}

TEST(InputBridge, LearnsToWaitForBursts) {
  TwoClocks clocks;
  clocks.play(3, 1, 500);
  EXPECT_LT(Spectrum(clocks.play(5, 1, 500), 8'000).powerBetween(200, 4'000), 1e-8);
}

TEST(InputBridge, FadesOutWhenTheInputIsLostAndInWhenItIsBack) {
  TwoClocks clocks;
  Samples heard = clocks.play(0.503);
  const Samples without = clocks.play(0.5, 0);
  EXPECT_EQ(without.back(), 0);
  const Samples again = clocks.play(0.5);
  for (const Samples& part : {without, again}) heard.insert(heard.end(), part.begin(), part.end());
  EXPECT_LT(largestStep(heard), 1.3 * kOwnStep);
  EXPECT_NEAR(peak(Sound(heard).last(100)), 0.5, 1e-3);
}

TEST(InputBridge, DoesNotStayLateAfterTheOutputHasStalled) {
  TwoClocks clocks;
  clocks.play(0.5);
  clocks.record(3'000);
  EXPECT_LT(largestStep(clocks.play(1.5)), 1.7 * kOwnStep);
  const Samples left = clocks.play(0.5, 0);
  EXPECT_LT(peak(Sound(left).subspan(600)), 1e-3);
}

}  // namespace
}  // namespace polebank::test
