// Too much, or nonsense: each is refused by name, and the sound goes on.
#include <gmock/gmock.h>

#include <limits>

#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace server;

using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kSteadyTone = "/new /main/a sine amp 0.5\n/connect /main/a /main/out/left\n";

TEST(Limits, AreNamedWhenTheyArePassed) {
  std::string patch;
  for (int i = 0; i < 5'100; ++i) patch += fmt::format("/new /main/{:040} vca\n", i);
  SimulatedServer server(patch);
  server.dispatcher().context().port = 57'130;
  std::string everyAlternative = "/main/";
  for (int i = 0; i < 40; ++i) everyAlternative += "{,0,1}";
  for (const auto& [line, reason] : std::vector<std::pair<std::string, const char*>>{
           {"/*/*/* 0", "limit of 10000 inputs"},
           {everyAlternative + "/in 0", "limit of 4000000 steps"},
           {"/get /main/*0/gain", "limit of 256 over UDP"},
           {"/subscribe 57130", "the server's own"}}) {
    server.send(line);
    EXPECT_THAT(server.takeReplies(), ElementsAre(HasSubstr(reason)));
  }
  protocol::Peer overTcp = SimulatedServer::kClient;
  overTcp.connection = 1;
  server.send("/get /main/*0/gain", overTcp);
  EXPECT_EQ(server.takeReplies().size(), 510U);
}

TEST(BadInput, NoNumberThatIsNotFiniteAndNoBrokenPacketTouchesTheTone) {
  SimulatedServer server(kSteadyTone + gateProbe(2));
  server.send("/s_new dc 5 0 1 vel 0\n/map /f /main/a/freq");
  int sent = 0;
  for (const char* form :
       {"/main/a/freq {}", "/main/a/freq 9 {}", "/new /main/b sine freq {}", "/free /main/a {}",
        "/new /main/b delay max {}", "/new /b instrument voices {}", "/note /dc {} 1",
        "/note /dc 1 {}", "/note /dc 1 1 {}", "/connect /main/a /main/out {}", "/f {}",
        "/fader/main/a/freq {}", "/disconnect /main/a /main/out/left {}", "/n_set 5 amp {}",
        "/map /g /main/a/freq 0 {}", "/c_set 0 {}", "/midi/scale {}", "/midi 144 {} 1",
        "/midi/voicing /dc glide {}"}) {
    for (const char* number : {"nan", "inf", "-inf", "1e300"}) {
      server.send(fmt::format(fmt::runtime(form), number));
      EXPECT_EQ(server.stat("refused"), ++sent) << form << number;
    }
    server.runFor(0.001);
  }
  const std::string packet = bundleOf({}, "/main/a/freq 9\n/main/a/amp 1");
  for (std::size_t size = packet.size() - 20; size < packet.size(); ++size) {
    server.sendPacket(packet.substr(0, size));
    server.runFor(0.001);
  }
  const Samples heard = server.take().left();
  EXPECT_EQ(heard, render(kSteadyTone, std::ssize(heard)).left());
}

TEST(Backlog, WhatARoundHasNoTimeForWaitsInOrderWhileOthersAreServed) {
  SimulatedServer server;
  int allowance = 0;
  server.dispatcher().context().isOverdue = [&] { return allowance-- <= 0; };
  std::string flood;
  for (int i = 1; i <= 100; ++i) flood += fmt::format("/main/out/gain {}\n", i);
  server.send(flood);
  server.send("/get /main/out/gain");
  server.send("/get /main/out/gain", localPeer(2'000));

  allowance = 10;
  server.runFor(0);
  EXPECT_EQ(server.takeReplies(2'000).size(), 1U);
  EXPECT_THAT(server.takeReplies(), testing::IsEmpty());
  allowance = std::numeric_limits<int>::max();
  server.runFor(0);
  EXPECT_THAT(server.takeReplies(), ElementsAre("/main/out/gain 100"));
}

TEST(Backlog, AReleaseNeverOvertakesItsNote) {
  for (int time = 1; time < 8; ++time) {
    SimulatedServer server(gateProbe(4));
    server.sendAt(0.1, "/note /dc 60 0.5");
    server.runUntil(0.05);
    int allowance = 0;
    server.dispatcher().context().isOverdue = [&] { return allowance-- <= 0; };
    server.runUntil(0.2);
    server.sendAt(0.15, "/note /dc 61 0.5");
    server.send("/note /dc 61 0\n/note /dc 60 0");
    for (int round = 0; round < 20; ++round) {
      allowance = time + 1;
      server.runFor(0.005);
    }
    EXPECT_GT(peak(server.take().left()), 0);
    EXPECT_EQ(server.take().left().back(), 0) << time;
  }
}

}  // namespace
}  // namespace polebank::test
