#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace server;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Scheduling, ShuffledBundlesPlayInTimeOrderOnTheirFrames) {
  std::vector<int> steps(50);
  std::iota(steps.begin(), steps.end(), 1);
  std::shuffle(steps.begin(), steps.end(), std::mt19937(1));
  SimulatedServer server;
  server.runUntil(0.05);
  // The first few are inside the lookahead, and go to the audio thread as they come.
  for (const int step : steps) {
    server.sendAt((3'000 + 101 * step) / 48'000.0, fmt::format("/main/out/left {}", step / 64.0));
  }
  server.runUntil(0.3);
  const auto expected = [](int n) { return std::clamp((n - 3'000) / 101, 0, 50) / 64.0; };
  EXPECT_EQ(largestError(server.take().left(), expected), 0);
  EXPECT_EQ(server.stat("late"), 0);
}

TEST(Scheduling, AMessageIsCheckedAtItsTimeNotOnArrival) {
  SimulatedServer server;
  server.sendAt(0.3, "/connect /main/a /main/out/left");
  server.sendAt(0.2, "/new /main/a control value 0.5");
  server.runUntil(0.4);
  EXPECT_EQ(firstAbove(server.take().left(), 0), 14'400);
  EXPECT_THAT(server.takeReplies(), IsEmpty());
}

TEST(Scheduling, EqualTimesKeepTheirOrderAcrossPackets) {
  SimulatedServer server;
  for (int i = 1; i <= 64; ++i) server.sendAt(0.1, fmt::format("/main/out/left {}", i / 128.0));
  server.runUntil(0.2);
  EXPECT_EQ(server.take().left()[4'800], 0.5);
}

TEST(Scheduling, ALateBundleRunsAtOnceAndIsCounted) {
  SimulatedServer server;
  server.runUntil(0.1);
  server.sendAt(0.01, "/main/out/left 0.5\n/main/out/right 0.5");
  const double arrival = server.now();
  server.runFor(0.01);
  EXPECT_EQ(firstAbove(server.take().left(), 0), std::lround(arrival * 48'000));
  EXPECT_EQ(server.stat("late"), 2);
}

TEST(Scheduling, LivePlayingIsNotHeldUpByASequence) {
  SimulatedServer server;
  server.send(gateProbe(4));
  server.runUntil(0.1);
  server.sendAt(server.now() + 0.025, "/new /main/a sine\n/main/out/right 0.5");
  server.send("/note /dc 60 1");
  const double arrival = server.now();
  server.runFor(0.1);
  EXPECT_EQ(firstAbove(server.take().left(), 0), std::lround(arrival * 48'000));
}

TEST(Scheduling, AnEditWaitsForOneAlreadySentAndWhatFollowsWaitsWithIt) {
  SimulatedServer server;
  server.runUntil(0.1);
  server.sendAt(0.125, "/new /main/a sine");
  server.send(gateProbe(4));
  server.send("/note /dc 60 1 0.01");
  server.runFor(0.1);
  EXPECT_EQ(largestError(server.take().left(), [](int n) { return n >= 6'000 && n < 6'480; }), 0);
}

TEST(Scheduling, AScoreFromTheCommandLineKeepsItsFramesAmongBundles) {
  SimulatedServer server(
      "/new /main/a control value 0.25\n@0.1 /connect /main/a /main/out/left\n@0.3 /quit");
  server.sendAt(0.2, "/main/a 0.5");
  server.runUntil(0.29);
  EXPECT_EQ(firstAbove(server.take().left(), 0), 4'800);
  EXPECT_EQ(firstAbove(server.take().left(), 0.3), 9'600);
  EXPECT_FALSE(server.dispatcher().hasQuit());
  server.runUntil(0.35);
  EXPECT_TRUE(server.dispatcher().hasQuit());
}

TEST(Scheduling, MidiIsAsLateAsTheStatsSay) {
  SimulatedServer server(gateProbe(4));
  server.dispatcher().changeDevice({"none", "card", 48'000, SimulatedServer::kBlock, 2, 1, 512});
  server.runUntil(0.1);
  const double pressed = server.now() - 0.001;
  server.dispatcher().receiveMidi({pressed, 1, protocol::midi::Event{0x90, 60, 127}});
  server.runFor(0.1);
  EXPECT_NEAR(server.stat("latency"), 0.002 + (256 + 512) / 48'000.0, 1e-6);
  EXPECT_NEAR(firstAbove(server.take().left(), 0) + 512,
              (pressed + server.stat("latency")) * 48'000, 1);
}

TEST(Replies, SyncedComesOnlyOnceEarlierMessagesHaveBeenPlayed) {
  SimulatedServer server;
  server.sendAt(5, "/main/out/right 1");
  server.send("/main/out/left 0.5\n/sync 7\n/sync abc");
  EXPECT_THAT(server.takeReplies(), IsEmpty());
  server.runFor(0.001);
  EXPECT_EQ(server.take().left().back(), 0.5);
  EXPECT_THAT(server.takeReplies(), ElementsAre("/synced 7", "/synced abc"));
}

TEST(Replies, ARefusalGoesToItsSenderAndTheRestOfTheBundlePlays) {
  SimulatedServer server;
  server.send("/main/out/gian 1\n/main/out/left 0.5\n/get /main/out/left\n/fail a b",
              localPeer(2'000));
  server.sendPacket("junk");
  EXPECT_THAT(
      server.takeReplies(2'000),
      ElementsAre("/fail /main/out/gian \"/main/out has no input 'gian'; did you mean 'gain'?\"",
                  "/main/out/left 0.5"));
  EXPECT_THAT(server.takeReplies(), IsEmpty());
  EXPECT_EQ(server.stat("refused"), 3);
}

TEST(Replies, ALargeDumpComesInPages) {
  SimulatedServer server;
  for (int i = 0; i < 2'000; ++i) {
    server.dispatcher().receive(osc(fmt::format("/new /main/node{} vca", i)), {});
  }
  server.send("/dump\n/dump 1\n/dump 2");
  EXPECT_THAT(
      server.takeReplies(),
      ElementsAre(testing::StartsWith("/dump.reply 1 0 2 \"/new /main/node0 vca"),
                  testing::EndsWith("/new /main/node1999 vca\\x0a\""), HasSubstr("has no page 2")));
}

TEST(Subscribers, HearOthersChangesAtALimitedRateAndFollowRampsToTheEnd) {
  SimulatedServer server;
  server.send("/subscribe 9000");
  server.send("/main/out/pan 0.5");
  server.runFor(0.1);
  EXPECT_THAT(server.takeReplies(9'000), IsEmpty());

  const protocol::Peer other = localPeer(2'000);
  for (int i = 1; i <= 100; ++i) server.send(fmt::format("/main/out/gain {}", i), other);
  server.runFor(0.1);
  EXPECT_THAT(server.takeReplies(9'000), ElementsAre("/main/out/gain 100"));

  server.send("/main/out/gain 0 1", other);
  server.runFor(2);
  const std::vector<std::string> ramp = server.takeReplies(9'000);
  EXPECT_NEAR(static_cast<double>(ramp.size()), 25, 2);
  EXPECT_EQ(ramp.back(), "/main/out/gain 0");

  server.send("/unsubscribe 9000");
  server.send("/main/out/gain 1", other);
  server.runFor(0.1);
  EXPECT_THAT(server.takeReplies(9'000), IsEmpty());
}

TEST(Panic, AlsoStopsTheNotesThatAreOnTheirWay) {
  SimulatedServer server;
  server.send(gateProbe(8) + "/note /dc 60 0.1");
  server.runUntil(0.1);
  server.sendAt(0.12, "/note /dc 61 0.1");
  server.sendAt(0.5, "/note /dc 62 0.1\n/main/out/right 0.5");
  server.send("/panic");
  server.runUntil(0.6);
  EXPECT_EQ(firstAbove(server.take().left(), 0, 6'100), -1);
  EXPECT_EQ(server.take().right().back(), 0.5);
  EXPECT_EQ(server.stat("voices"), 0);
}

TEST(Quit, FadesOutFirst) {
  SimulatedServer server("/main/out/left 1");
  server.runUntil(0.1);
  server.send("/quit");
  while (!server.dispatcher().hasQuit()) server.runFor(0.001);
  EXPECT_EQ(server.take().left().back(), 0);
  EXPECT_LT(largestStep(server.take().left()), 0.004);
}

}  // namespace
}  // namespace polebank::test
