// Senders whose clocks are wrong, and notes that come late.
#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace server;
using protocol::Timetag;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr double kFrom1970 = 0x1p32 - 2'208'988'800;
constexpr double kFromBoot = 0x1p32 - 4'000'000'000 + 7'300;

/// The warnings about a sender of ten packets a second, whose nth has the lead `leadOf(n)`.
std::vector<std::string> warningsAbout(const std::function<double(int)>& leadOf) {
  std::vector<std::string> warnings;
  SenderClocks clocks([&](const std::string& text) { warnings.push_back(text); });
  for (int n = 0; n < 200; ++n) {
    const Timetag now = SimulatedServer::kStart.plus(n / 10.0);
    std::vector<protocol::TimedMessage> packet{{now.plus(leadOf(n)), {"/sync", {}}}};
    clocks.poll(now);
    clocks.observe(packet, SimulatedServer::kClient, now, false);
  }
  return warnings;
}

TEST(WrongClocks, AreNamedOnceWithHowFarTheySeemOff) {
  for (const auto& [error, words] :
       std::vector<std::pair<double, std::string>>{{-5, "[::1]:1000 seems 5.0 seconds behind"},
                                                   {3, "3.0 seconds ahead"},
                                                   {3'600, "60 minutes ahead"},
                                                   {kFrom1970, "count from 1970"},
                                                   {kFromBoot, "its own start, 2.0 hours ago"}}) {
    EXPECT_THAT(warningsAbout([lead = error](int) { return lead; }), ElementsAre(HasSubstr(words)));
  }
  EXPECT_THAT(warningsAbout([](int n) { return n < 50 ? 0.2 : -8; }),
              ElementsAre(HasSubstr("8.0 seconds behind")));
}

TEST(WrongClocks, AreNotSuspectedOfSendersThatScheduleAheadOrStall) {
  EXPECT_THAT(warningsAbout([](int n) { return n == 3 ? 0.2 : 60.0 + n; }), testing::IsEmpty());
  EXPECT_THAT(warningsAbout([](int n) { return n == 50 ? -3 : -0.001; }), testing::IsEmpty());
}

double framesOfSound(const SimulatedServer& server) {
  const Samples heard = server.take().left();
  return static_cast<double>(std::ranges::count_if(heard, [](float each) { return each > 0; }));
}

TEST(LateNotes, KeepTheirLengthInEveryDialect) {
  for (const auto& [on, off] : {std::pair{"/note /dc 60 1", "/note /dc 60 0"},
                                {"/s_new dc 1000 0 0 amp 1", "/n_set 1000 gate 0"},
                                {"/midi 144 60 127", "/midi 128 60 0"}}) {
    for (const double lateness : {0.03, 5.0}) {
      SimulatedServer server(gateProbe(4));
      server.runUntil(0.1);
      server.sendAt(server.now() - lateness, on);
      server.sendAt(server.now() - lateness + 0.1, off);
      server.runFor(0.3);
      EXPECT_NEAR(framesOfSound(server), 4'800, 1) << on << ", " << lateness;
    }
  }
}

TEST(LateNotes, DoNotEndTheNextNoteOfTheirKey) {
  SimulatedServer server(gateProbe(4));
  server.runUntil(0.1);
  const double start = server.now() - 0.05;
  for (const double note : {start, start + 0.2}) {
    server.sendAt(note, "/note /dc 60 1");
    server.sendAt(note + 0.2, "/note /dc 60 0");
  }
  server.runFor(0.6);
  EXPECT_NEAR(framesOfSound(server), 0.35 * 48'000, 1);
}

TEST(FollowedClocks, KeepTheirRhythmWhateverTheyCountFrom) {
  for (const double error : {0.0, -5.0, 3.0, kFrom1970, kFromBoot}) {
    SimulatedServer server(gateProbe(4));
    server.dispatcher().context().followsClocks = true;
    server.runUntil(0.096);
    for (int beat = 0; beat < 6; ++beat) {
      server.runUntil(0.096 + beat * 0.25 + (beat % 2) * 0.04);  // the network's jitter
      server.sendAt(error + 0.296 + beat * 0.25, "/note /dc 60 1 0.01");
    }
    server.runFor(0.4);
    const Samples heard = server.take().left();
    const double first = (error == 0 ? 0.296 : 0.196) * 48'000;
    for (int beat = 0; beat < 6; ++beat) {
      EXPECT_NEAR(firstAbove(heard, 0, beat * 12'000 + 5'000), first + beat * 12'000, 1) << error;
    }
  }
}

TEST(FollowedClocks, AreFollowedThroughDriftAndWhenTheyAreSet) {
  for (const double drift : {-200e-6, 200e-6}) {
    SenderClocks clocks([](const std::string&) {});
    for (int second = 0; second < 7'200; ++second) {
      const Timetag now = SimulatedServer::kStart.plus(second);
      const double error = (second < 3'600 ? kFrom1970 : 30) + drift * second;
      std::vector<protocol::TimedMessage> packet{{now.plus(error), {"/sync", {}}}};
      clocks.poll(now);
      clocks.observe(packet, SimulatedServer::kClient, now, true);
      ASSERT_NEAR(packet[0].time.secondsAfter(now), 0.1, 0.005) << second;
    }
  }
}

}  // namespace
}  // namespace polebank::test
