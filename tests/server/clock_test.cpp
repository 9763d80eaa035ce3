#include <gtest/gtest.h>

#include <random>

#include "server/live/device_watch.h"
#include "server/live/timeline.h"

namespace polebank::test {
namespace {

constexpr int kRate = 48'000;
constexpr int kBlock = 256;

/// A device whose crystal is off, and whose thread wakes late by a random amount.
struct SimulatedDevice {
  double drift = 0;
  double jitter = 0;
  double start = 1'000;
  Frame frame = 0;
  std::mt19937 random{1};

  [[nodiscard]] double timeOf(Frame when) const {
    return start + static_cast<double>(when) / kRate / (1 + drift);
  }

  void run(FrameClock& clock, double seconds) {
    for (const Frame end = frame + static_cast<Frame>(seconds * kRate); frame < end;
         frame += kBlock) {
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

constexpr Timetag kNoon{std::uint64_t{4'000'000'000} << 32U};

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

TEST(Timeline, KeepsMessagesInOrderWhileTheClockAdjusts) {
  Timeline timeline(kRate);
  timeline.clock().observe(0, 50);
  timeline.compare(kNoon, 50);
  const Timetag time = kNoon.plus(1);
  timeline.promise(time, timeline.frameAt(time));
  timeline.clock().observe(kBlock, 50.006);
  EXPECT_EQ(timeline.frameAt(time), kRate);
  EXPECT_EQ(timeline.frameAt(time.plus(1e-5)), kRate);
  EXPECT_LT(timeline.frameAt(time.plus(1)), 2 * kRate);
}

DeviceWatch::Verdict watch(double speed, double checkInterval, int checks) {
  DeviceWatch watch(kRate, 0);
  for (int i = 1; i <= checks; ++i) {
    const double time = i * checkInterval;
    const auto verdict = watch.check(static_cast<Frame>(speed * time * kRate), time);
    if (verdict != DeviceWatch::Verdict::kFine) return verdict;
  }
  return DeviceWatch::Verdict::kFine;
}

TEST(DeviceWatch, TellsADeadDeviceFromASuspendedProcess) {
  EXPECT_EQ(watch(1, 0.02, 10'000), DeviceWatch::Verdict::kFine);
  EXPECT_EQ(watch(0, 0.02, 250), DeviceWatch::Verdict::kStalled);
  EXPECT_EQ(watch(100, 0.02, 10), DeviceWatch::Verdict::kRacing);
  EXPECT_EQ(watch(0, 600, 2), DeviceWatch::Verdict::kFine);
}

}  // namespace
}  // namespace polebank::test
