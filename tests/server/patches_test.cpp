// /save, /load and a change of rate, with real files and a simulated clock.
#include <gmock/gmock.h>

#include "tests/support/measure.h"
#include "tests/support/process.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace server;

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kLowTone = "/new /main/a sine freq 50\n/connect /main/a /main/out/left 0.5\n";

class Patches : public testing::Test {
 protected:
  Patches() {
    server.dispatcher().context().patches = {folder / "."};
    server.runFor(0.013);
  }

  std::vector<std::string> answersTo(const std::string& lines) {
    server.send(lines);
    finishJobs();
    return server.takeReplies();
  }

  /// No sound is played while the disk is waited for, so its speed changes nothing.
  void finishJobs() {
    EXPECT_TRUE(eventually([&] {
      server.runFor(0);
      return !server.dispatcher().isBehindWith(SimulatedServer::kClient) &&
             !server.dispatcher().isBehindWith({});
    }));
    server.runFor(0.1);
  }

  Folder folder;
  SimulatedServer server{kLowTone};
};

TEST_F(Patches, ComeBackAsTheyWereSavedWithoutAClick) {
  const std::string first = server.dispatcher().dump();
  folder.write("other.pole", "/main/out/left -0.9\n/map /f /main/out/pan\n/midi/scale 100");
  EXPECT_THAT(answersTo("/save first\n/load other"),
              ElementsAre("/done /save first", "/done /load other"));
  EXPECT_EQ(server.take().left().back(), -0.9F);
  EXPECT_THAT(answersTo("/load first"), ElementsAre("/done /load first"));
  EXPECT_EQ(server.dispatcher().dump(), first);
  EXPECT_NEAR(peak(Sound(server.take().left()).last(1'000)), 0.5, 1e-3);
  EXPECT_LT(largestStep(server.take().left()), 0.0045);  // the tone's own is 0.0033
}

TEST_F(Patches, GiveWayWithNoGapAndLetTheirEchoesRing) {
  const std::string echo = "/new /main/e delay time 0.5\n/connect /main/e /main/out/right\n";
  folder.write("a.pole", echo + "/connect /main/note/gate /main/e 0.25\n/main/out/left 0.5");
  folder.write("b.pole", "/main/out/left 0.5");
  answersTo("/load a");
  const auto before = server.take().left().size();
  answersTo("/load b");
  server.runFor(0.5);
  const Take take = server.take();
  EXPECT_LT(largestError(Sound(take.left()).subspan(before), [](int) { return 0.5; }), 1e-6);
  EXPECT_NEAR(peak(Sound(take.right()).subspan(before + 12'000)), 0.25, 1e-6);
}

TEST_F(Patches, OneThatIsWrongOrIsPlayingAlreadyLeavesEverySampleAlone) {
  folder.write("late.pole", "/main/out/left 1\n@9 /main/out/lft 0");
  folder.write("nested.pole", "/load late");
  folder.write("newer.pole", "# polebank format 9\n");
  folder.write("same.pole", kLowTone);
  EXPECT_THAT(
      answersTo("/load late\n/load nested\n/load newer\n/load sane\n/load ../same\n/load same"),
      ElementsAre(HasSubstr("late.pole:2: /main/out has no input 'lft'"),
                  HasSubstr("cannot load another"), HasSubstr("format 9"),
                  HasSubstr("did you mean 'same'?"), HasSubstr("is a path"), "/done /load same"));
  const Samples heard = server.take().left();
  EXPECT_EQ(heard, render(kLowTone, std::ssize(heard)).left());
}

TEST_F(Patches, WhatFollowsALoadIsForTheNewPatchAndItsScoreStartsThen) {
  folder.write("dc.pole", gateProbe(2) + "@0.2 /main/out/right 0.5");
  EXPECT_THAT(answersTo("/load dc\n/note /dc 60 0.25"), ElementsAre("/done /load dc"));
  EXPECT_EQ(server.take().left().back(), 0.25);
  server.runFor(0.2);
  EXPECT_NEAR(firstAbove(server.take().right(), 0) / 48'000.0, 0.016 + 0.2, 1e-4);
}

TEST_F(Patches, PadsLoadThemAndOutliveTheLoadWhileNotesDoNot) {
  folder.write("a.pole", gateProbe(2) + "/dc/out/gain 0.25");  // so that no sum is turned down
  folder.write("b.pole", "/main/out/left 0.5");
  answersTo("/map /midi/10/note/36 /load a\n/map /midi/10/note/37 /load b\n/map /f /main/a/amp");
  const auto press = [&](std::uint8_t status, std::uint8_t key) {
    server.dispatcher().receiveMidi({server.now(), 1, protocol::midi::Event{status, key, 127}});
  };
  press(0x99, 36);
  press(0x90, 60);
  finishJobs();
  EXPECT_EQ(server.take().left().back(), 0.25);
  EXPECT_THAT(server.dispatcher().dump(), AllOf(HasSubstr("/load b"), Not(HasSubstr("/map /f"))));
  press(0x99, 37);
  finishJobs();
  EXPECT_EQ(server.take().left().back(), 0.5);
  EXPECT_EQ(server.stat("voices"), 0);
}

TEST(ChangeOfRate, KeepsThePatchTheHeldNotesTheClientsAndTheScoresPlace) {
  SimulatedServer server(kLowTone + std::string(R"(
      /new /b instrument
      /connect /b/note/velocity /b/out/right
      /note /b 60 0.25
      @0.2 /main/out/gain 0.5)"));
  server.send("/subscribe\n/map /f /main/a/freq 0 1000");
  server.runUntil(0.096);
  const std::string before = server.dispatcher().dump();
  server.dispatcher().changeDevice({"none", "faster", 96'000, SimulatedServer::kBlock, 2});
  EXPECT_EQ(server.dispatcher().dump(), before);
  EXPECT_NEAR(server.stat("seconds"), 0.096, 1e-4);

  server.send("/f 0.5", localPeer(2'000));
  server.runFor(0.5);
  const Take take = server.take();
  EXPECT_NEAR(Spectrum(take.left(), 96'000).strongestHertz(), 500, 0.01);
  EXPECT_EQ(take.right().back(), 0.25);
  EXPECT_LT(peak(Sound(take.left()).subspan(4'608 + 9'984)), 0.2501);
  EXPECT_GT(peak(Sound(take.left()).subspan(4'608 + 9'800, 180)), 0.49);
  EXPECT_THAT(server.takeReplies(), testing::Contains("/main/a/freq 500"));
}

}  // namespace
}  // namespace polebank::test
