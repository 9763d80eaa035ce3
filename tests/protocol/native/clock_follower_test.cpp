#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "protocol/native/clock_follower.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

/// A clock whose ticks come up to a millisecond early or late.
class JitteryClock : public testing::Test {
 protected:
  struct Worst {
    double milliseconds = 0;  ///< between the beat and the true one
    double bpm = 0;
  };

  Worst play(double bpm, int beats, Frame firstIsLateBy = 0) {
    Worst worst;
    for (int tick = 0; tick < 24 * beats; ++tick) {
      const Frame now = std::llround(time) + std::uniform_int_distribution(-48, 48)(random);
      const Transport before = follower.transport();
      follower.tick(now + (tick == 0 ? firstIsLateBy : 0), 1);
      const Transport& after = follower.transport();
      EXPECT_DOUBLE_EQ(before.beatAt(after.since, kRate), after.beat);
      const double error = after.beatAt(std::llround(time), kRate) - beat;
      worst.milliseconds = std::max(worst.milliseconds, std::abs(error) * 60'000 / bpm);
      worst.bpm = std::max(worst.bpm, std::abs(after.bpm - bpm));
      time += 60.0 * kRate / bpm / 24;
      beat += 1.0 / 24;
    }
    return worst;
  }

  Format format;
  protocol::native::ClockFollower follower{format};
  std::mt19937 random{1};
  double time = 1'000;
  double beat = 0;
};

TEST_F(JitteryClock, IsSmoothedAndFollowedForAnHour) {
  EXPECT_LT(play(133, 4).milliseconds, 5);
  const Worst worst = play(133, 133 * 60);
  EXPECT_LT(worst.milliseconds, 0.5);
  EXPECT_LT(worst.bpm, 0.15);
}

TEST_F(JitteryClock, ANewTempoIsReachedWithinTwoBeats) {
  play(120, 16);
  EXPECT_LT(play(140, 2).milliseconds, 25);
  const Worst worst = play(140, 16);
  EXPECT_LT(worst.milliseconds, 5);
  EXPECT_LT(worst.bpm, 1);
}

TEST_F(JitteryClock, AStallDoesNotShakeIt) {
  play(120, 16);
  EXPECT_LT(play(120, 4, 2'400).milliseconds, 0.5);
}

TEST_F(JitteryClock, TheBeatGoesOnThroughAGap) {
  play(100, 16);
  time += 4 * 28'800;
  beat += 4;
  EXPECT_LT(play(100, 4).milliseconds, 5);
}

TEST_F(JitteryClock, ASecondClockIsNotCounted) {
  play(100, 8);
  for (int each = 0; each < 8; ++each) {
    follower.tick(std::llround(time) - 600, 2);
    EXPECT_LT(play(100, 1).milliseconds, 0.5);
  }
}

TEST(MidiClock, StartsStopsAndLocatesOnTheNextTickAndOnlyWhenAskedFor) {
  Studio studio;
  const Transport& transport = studio.engine().controller().transport();
  const auto tickFrom = [&](double seconds) {  // a beat at 100 a minute
    for (int i = 0; i < 24; ++i) studio.send(fmt::format("@{} /midi 248", seconds + i * 0.025));
  };
  tickFrom(0);
  studio.send("@0.59 /midi 252");
  EXPECT_EQ(transport.beatAt(48'000, kRate), 2);

  studio.send("@0.595 /tempo midi");
  tickFrom(0.6);
  EXPECT_FALSE(transport.isRunning);
  EXPECT_NEAR(transport.bpm, 100, 1e-9);
  studio.send("@1.19 /midi 250");
  tickFrom(1.2);
  EXPECT_NEAR(transport.beatAt(86'400, kRate), 1, 1e-9);

  studio.send("@1.78 /midi 252\n@1.79 /midi 251");
  tickFrom(1.8);
  EXPECT_NEAR(transport.beatAt(115'200, kRate), 2, 1e-9);
  studio.send("@2.38 /midi 252\n@2.385 /midi 242 2 1\n@2.39 /midi 251");
  tickFrom(2.4);
  EXPECT_NEAR(transport.beatAt(144'000, kRate), 130 / 4.0 + 1, 1e-9);
}

}  // namespace
}  // namespace polebank::test
