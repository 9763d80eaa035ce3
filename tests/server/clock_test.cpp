#include <gtest/gtest.h>

#include <array>
#include <random>

#include "server/live/timeline.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using namespace server;

constexpr int kBlock = 256;

/// A device whose crystal is off, and whose thread wakes late by a random amount.
struct SimulatedDevice {
  double drift = 0;
  double jitter = 0;
  int block = kBlock;
  double start = 1'000;
  Frame frame = 0;
  std::mt19937 random{1};

  [[nodiscard]] double timeOf(Frame when) const {
    return start + static_cast<double>(when) / kRate / (1 + drift);
  }

  void run(FrameClock& clock, double seconds) {
    for (const Frame end = frame + static_cast<Frame>(seconds * kRate); frame < end;
         frame += block) {
      const double stall = random() % 500 == 0 ? 0.003 : 0;
      clock.observe(frame, timeOf(frame) + (jitter > 0 ? stall : 0) +
                               jitter * std::uniform_real_distribution()(random));
    }
  }

  [[nodiscard]] double errorOf(const FrameClock& clock) const {
    return static_cast<double>(clock.frameAt(timeOf(frame + 1'000)) - (frame + 1'000));
  }
};

TEST(FrameClock, IsExactOnAnExactDevice) {
  FrameClock clock(kRate);
  SimulatedDevice device;
  for (const double seconds : {0.01, 1.0, 600.0}) {
    device.run(clock, seconds);
    EXPECT_EQ(device.errorOf(clock), 0);
  }
}

TEST(FrameClock, FollowsDriftThroughJitter) {
  for (const double drift : {-200e-6, 200e-6}) {
    FrameClock clock(kRate);
    SimulatedDevice device{.drift = drift, .jitter = 0.0004};
    for (int second = 1; second <= 600; ++second) {
      device.run(clock, 1);
      // It centres on the mean wake-up, which is 10 frames late.
      ASSERT_NEAR(device.errorOf(clock), -10, second < 60 ? 48 : 2) << second << " s";
    }
  }
}

TEST(FrameClock, CatchesUpWithinASecondOfLostTime) {
  for (const double lost : {0.005, 0.3, 3'600.0, -0.1}) {
    FrameClock clock(kRate);
    SimulatedDevice device;
    device.run(clock, 10);
    device.start += lost;
    device.run(clock, 1);
    EXPECT_NEAR(device.errorOf(clock), 0, 8) << lost;
  }
}

TEST(FrameClock, CatchesUpAtOnceWhenTheDeviceOwnsUpToAnXrun) {
  FrameClock clock(kRate);
  SimulatedDevice device{.drift = 200e-6};
  device.run(clock, 120);
  device.start += 0.02;
  clock.startAfresh();
  device.run(clock, 0.001);
  EXPECT_NEAR(device.errorOf(clock), 0, 1);
}

constexpr protocol::Timetag kNoon{std::uint64_t{4'000'000'000} << 32U};

TEST(Timeline, IgnoresNoiseInTheWallClockAndFollowsItsSteps) {
  Timeline timeline(kRate);
  timeline.clock().observe(0, 50);
  timeline.compare(kNoon, 50);
  timeline.compare(kNoon.plus(1.0001), 51);
  EXPECT_EQ(timeline.frameAt(kNoon.plus(2)), 2 * kRate);
  for (const double step : {3'600, -3'600}) {
    timeline.compare(kNoon.plus(1 + step), 51);
    EXPECT_EQ(timeline.frameAt(kNoon.plus(2 + step)), 2 * kRate);
  }
}

TEST(Timeline, HoldsForADayOfDriftWithTheWallClockSteppingBothWays) {
  for (const double drift : {-200e-6, 200e-6}) {
    Timeline timeline(kRate);
    SimulatedDevice device{.drift = drift, .jitter = 0.0004, .block = 2'048};
    double step = 0;
    for (int minute = 1; minute <= 24 * 60; ++minute) {
      device.run(timeline.clock(), 60);
      if (minute % 60 == 0) step += std::array{3'600.0, -0.5, -7'200.0, 0.01}.at(minute / 60 % 4);
      const auto wallAt = [&](Frame frame) { return kNoon.plus(device.timeOf(frame) + step); };
      timeline.compare(wallAt(device.frame), device.timeOf(device.frame));
      const Frame wanted = device.frame + 1'000;
      const auto error = static_cast<double>(timeline.frameAt(wallAt(wanted)) - wanted);
      ASSERT_NEAR(error, -10, 3) << minute << " minutes";
    }
  }
}

TEST(Timeline, KeepsMessagesInOrderWhileTheClockAdjusts) {
  Timeline timeline(kRate);
  timeline.clock().observe(0, 50);
  timeline.compare(kNoon, 50);
  const protocol::Timetag time = kNoon.plus(1);
  timeline.promise(time, timeline.frameAt(time));
  timeline.clock().observe(kBlock, 50.006);
  EXPECT_EQ(timeline.frameAt(time), kRate);
  EXPECT_EQ(timeline.frameAt(time.plus(1e-5)), kRate);
  EXPECT_LT(timeline.frameAt(time.plus(1)), 2 * kRate);
}

}  // namespace
}  // namespace polebank::test
