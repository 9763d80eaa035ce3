#include <gmock/gmock.h>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

/// "FRAME:KEYS" wherever the sum of the keys that sound changes.
std::string changesIn(const Samples& sound) {
  std::string text;
  long last = 0;
  for (std::size_t n = 0; n < sound.size(); ++n) {
    const long keys = std::lround(sound[n] * 100);
    if (std::exchange(last, keys) != keys) text += fmt::format("{}:{} ", n, keys);
  }
  return text;
}

/// At 600 beats a minute a sixteenth is 1,200 frames, or 25 ms.
Samples arpeggio(const std::string& voicing, const std::string& score, Frame frames) {
  const std::string patch = watching("key") + "/tempo 600\n/midi/voicing /i " + voicing + "\n";
  return playFiles({{"a.pole", patch + score}}, frames);
}

std::vector<long> keysOf(const std::string& voicing, int steps) {
  const Samples sound = arpeggio(voicing, bytes("90 05 7f, 90 01 7f, 90 08 7f"), 1'200L * steps);
  std::vector<long> keys(steps);
  for (int i = 0; i < steps; ++i) keys[i] = std::lround(sound[1'200L * i] * 100);
  return keys;
}

TEST(Arpeggiator, PlaysEachOrder) {
  using testing::ElementsAre;
  EXPECT_THAT(keysOf("arp up octaves 2", 7), ElementsAre(1, 5, 8, 13, 17, 20, 1));
  EXPECT_THAT(keysOf("arp down octaves 2", 7), ElementsAre(20, 17, 13, 8, 5, 1, 20));
  EXPECT_THAT(keysOf("arp updown", 6), ElementsAre(1, 5, 8, 5, 1, 5));
  EXPECT_THAT(keysOf("arp downup", 6), ElementsAre(8, 5, 1, 5, 8, 5));
  EXPECT_THAT(keysOf("arp played", 4), ElementsAre(5, 1, 8, 5));
  EXPECT_THAT(keysOf("arp chord octaves 2", 3), ElementsAre(14, 50, 14));
  const std::vector<long> random = keysOf("arp random", 30);
  EXPECT_EQ(std::ranges::adjacent_find(random), random.end());
  EXPECT_THAT(random, testing::IsSupersetOf({1, 5, 8}));
  EXPECT_NE(random, keysOf("arp up", 30));
}

TEST(Arpeggiator, KeepsGateAndSwingAndEndsWithItsNote) {
  EXPECT_EQ(changesIn(arpeggio("arp up gate 0.25 swing 0.5", "/note /i 7 1 0.1", 9'000)),
            "0:7 450:0 1800:7 1950:0 2400:7 2850:0 4200:7 4350:0 ");
}

TEST(Arpeggiator, AKeyWaitsForTheGridUnlessItIsOnlyJustLate) {
  EXPECT_EQ(changesIn(arpeggio("arp up", "@0.01 /note /i 7 1", 2'000)), "1200:7 1800:0 ");
  EXPECT_EQ(changesIn(arpeggio("arp up", "@0.005 /note /i 7 1", 1'500)), "240:7 840:0 1200:7 ");
}

TEST(Arpeggiator, AChordThatChangesOnAStepHasThatStep) {
  const std::string score = "/note /i 7 1 0.025\n@0.025 /note /i 9 1\n@0.025 /note /i 3 1";
  EXPECT_EQ(changesIn(arpeggio("arp up gate 1", score, 3'000)), "0:7 1200:3 2400:9 ");
}

TEST(Arpeggiator, ThePedalLatchesAndAPanicEnds) {
  const std::string latched = bytes("b0 40 7f, 90 02 7f, 80 02 00, 90 04 7f, 80 04 00");
  EXPECT_EQ(changesIn(arpeggio("arp up gate 1", latched + "@0.06 /midi 176 64 0", 9'000)),
            "0:2 1200:4 2400:2 3600:0 ");
  EXPECT_EQ(changesIn(arpeggio("arp up", latched + "@0.02 /panic", 9'000)), "0:2 600:0 ");
}

TEST(Arpeggiator, FollowsTheTempoAndPlaysOnWhileTheBeatIsStopped) {
  EXPECT_EQ(changesIn(arpeggio("arp up", "/note /i 7 1\n@0.025 /tempo 300", 4'000)),
            "0:7 600:0 1200:7 2400:0 3600:7 ");
  EXPECT_EQ(
      changesIn(arpeggio("arp up", "/tempo stop\n@0.01 /note /i 7 1\n@0.05 /tempo start", 3'700)),
      "480:7 1080:0 1680:7 2280:0 2400:7 3000:0 3600:7 ");
}

TEST(Arpeggiator, AnHourAt133DoesNotDriftByAFrame) {
  Studio studio;
  studio.send(watching("key") + "/tempo 133\n/midi/voicing /i arp up beats 0.333 gate 1\n" +
              "/note /i 7 1");
  protocol::midi::Receiver& midi = studio.router().midi();
  for (Frame step = 0; step <= Frame{3} * 133 * 60; ++step) {
    const Frame exact = (step * 20 * kRate + 132) / 133;
    ASSERT_EQ(midi.nextDue(), exact) << step;
    midi.advanceTo(exact + 1);
    studio.engine().controller().discard();
    studio.router().poll(exact);
  }
}

TEST(Arpeggiator, PlaysOnTheGridLive) {
  SimulatedServer server(watching("key") + "/tempo 600\n/midi/voicing /i arp up");
  server.runUntil(0.03);
  server.send("/note /i 7 1 0.06");
  server.runUntil(0.2);
  EXPECT_EQ(changesIn(server.take().left()), "2400:7 3000:0 3600:7 4200:0 ");
}

TEST(Arpeggiator, IsSavedAndChecked) {
  Studio studio;
  studio.send("/midi/voicing /keys arp updown octaves 3 beats 0.5");
  EXPECT_THAT(studio.router().dump(),
              testing::HasSubstr("arp updown octaves 3 beats 0.5 gate 0.5 swing 0"));
  EXPECT_THAT(studio.refusalOf("/midi/voicing /keys beats 0"), testing::HasSubstr("beats must"));
}

}  // namespace
}  // namespace polebank::test
