// The small parts that decide when something is wrong, on simulated clocks.
#include <gtest/gtest.h>

#include "server/audio/device_watchdog.h"
#include "server/audio/overload_guard.h"
#include "server/net/reply_budget.h"
#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace server;

class FullScale final : public AudioSource {
 public:
  void fill(std::span<float> out, double /*time*/, bool /*afterXrun*/) noexcept override {
    std::ranges::fill(out, 1.0F);
  }
};

class DevicePace : public testing::Test {
 protected:
  DevicePace() { watchdog.connect(source, true); }

  void play(int blocks, double speed) {
    for (Samples block(480); blocks-- > 0; heard.insert(heard.end(), block.begin(), block.end())) {
      time += 0.01 / speed;
      watchdog.fill(block, time, false);
    }
  }

  FullScale source;
  double time = 100;
  DeviceWatchdog watchdog{{"test", "", 48'000, 480, 1, 4}, time};
  Samples heard;
};

TEST_F(DevicePace, BurstsAndDriftAreFineAndSoundUnderWayFadesIn) {
  for (int i = 0; i < 200; ++i) {
    play(3, 1'000);
    play(1, 0.252);
  }
  EXPECT_EQ(heard.front(), 0);
  EXPECT_EQ(heard.back(), 1);
  EXPECT_LT(largestStep(heard), 0.002);
  EXPECT_FALSE(watchdog.isStalled(time + 0.4));
  EXPECT_TRUE(watchdog.isStalled(time + 0.7));
}

TEST_F(DevicePace, ADeviceThatSpinsGetsLittleSoundUntilItKeepsTimeAgain) {
  play(1'000, 100);
  EXPECT_TRUE(watchdog.isRacing());
  EXPECT_EQ(firstAbove(heard, 0, 24'000), -1);
  play(60, 1);
  EXPECT_FALSE(watchdog.isRacing());
}

TEST(OverloadGuard, ShedsForALastingLoadButNotForAHoldUp) {
  constexpr double kLength = 0.005;
  OverloadGuard guard;
  for (const double load : {0.8, 9.0, 0.3, 5.0, 5.0, 0.8, 1.4, 9.0}) {
    EXPECT_EQ(guard.shareToShed(load * kLength, kLength), 0);
  }
  EXPECT_NEAR(guard.shareToShed(2 * kLength, kLength), 0.5, 1e-9);
  for (int i = 0; i < 5; ++i) EXPECT_EQ(guard.shareToShed(2 * kLength, kLength), 0);
}

int datagramsAllowed(ReplyBudget& budget, const protocol::Peer& peer, double time) {
  int count = 0;
  while (count < 10'000 && budget.spend(peer, 960, time)) ++count;
  return count;
}

TEST(ReplyBudget, TiesWhatGoesOutToWhatCameIn) {
  ReplyBudget budget;
  protocol::Peer remote = localPeer(9'000);
  remote.host.bytes[0] = 0x20;
  budget.hear(remote, 16, 100);
  EXPECT_EQ(datagramsAllowed(budget, remote, 100), 128);
  remote.port = 9'001;
  EXPECT_EQ(datagramsAllowed(budget, remote, 101), 16);
  budget.hear(remote, 960, 101);
  EXPECT_EQ(datagramsAllowed(budget, remote, 101), 8);

  budget.hear(localPeer(1), 16, 101);
  EXPECT_EQ(datagramsAllowed(budget, localPeer(1), 101), 10'000);
  EXPECT_EQ(datagramsAllowed(budget, localPeer(2), 101), 128);

  int toACrowd = 0;
  for (int host = 1; host < 256; ++host) {
    remote.host.bytes[1] = host;
    toACrowd += datagramsAllowed(budget, remote, 101);
  }
  EXPECT_LE(toACrowd, 64 * 128);
}

}  // namespace
}  // namespace polebank::test
