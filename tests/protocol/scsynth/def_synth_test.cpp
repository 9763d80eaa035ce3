// Where a reply is spelt out, it is the one that scsynth 3.13 gives, but for its chosen ids.
#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/protocol/scsynth/synth_server.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class DefSynths : public SynthServer {
 protected:
  /// Its controls are `x`, an array `row` of two, and `z`.
  DefSynths() {
    SynthDef def = synthDefOf("a", R"(Out.kr(9, [\x.kr(440), \row.kr(1), \next.kr(2), \z.kr(3)]))");
    def.controlNames.erase(def.controlNames.begin() + 2);
    answersTo(receive(def));
    answersTo("/g_new 2 0 0 3 1 0\n/s_new a 10 0 2");
  }

  /// What the engine has for them.
  std::string played() {
    answersTo("");
    return answersTo("/c_getn 9 4").at(0).substr(std::string("/c_setn 9 4 ").size());
  }
};

TEST_F(DefSynths, ControlsAreSetByNameNumberRangeAndArray) {
  EXPECT_EQ(played(), "440 1 2 3");
  const std::vector<std::pair<const char*, const char*>> steps{
      {"/n_set 10 x 5 2 6", "5 1 6 3"},
      {"/n_setn 10 row 3 7 8 9", "5 7 8 9"},
      {"/n_fill 2 1 2 0", "5 0 0 9"},
      {"/n_fill 10 z 100 4", "5 0 0 4"},
      {"/n_set 10 nonesuch 1 77 1 -1 1 other text", "5 0 0 4"}};
  for (const auto& [line, values] : steps) {
    EXPECT_THAT(answersTo(line), IsEmpty()) << line;
    EXPECT_EQ(played(), values) << line;
  }
  answersTo("/c_set 1 0.5");
  // We never send an array, so its brackets are written as nil.
  const OtherArgument nil{'N'};
  std::string packet =
      encodeMessage({"/n_set", {std::int64_t{10}, "row", nil, 4.0F, "c1", nil, "z", 1.0F}});
  server.sendPacket(packet.replace(packet.find("NfsN"), 4, "[fs]"));
  EXPECT_EQ(played(), "5 4 0.5 1");
  answersTo("/s_newargs a 11 4 10 row 2 6 7");
  EXPECT_EQ(played(), "440 6 7 3");
}

TEST_F(DefSynths, AValueThatIsNoNumberIsReportedAndTheOthersAreSet) {
  EXPECT_THAT(answersTo("/n_set 10 x nan z 4"), ElementsAre(HasSubstr("stays as it was")));
  EXPECT_THAT(answersTo("/n_set 10 x c99999 row 5"), ElementsAre(HasSubstr("c99999")));
  EXPECT_EQ(played(), "440 5 2 4");
  EXPECT_THAT(answersTo("/n_set 10 x 1e300\n/s_get 10 x"), ElementsAre("/n_set 10 x inf"));
}

TEST_F(DefSynths, AMappedControlHasItsOwnValueAgainOffItsBus) {
  answersTo("/c_setn 1 2 7 8\n/n_mapn 10 row 1 2\n/n_map 10 x 2");
  EXPECT_EQ(played(), "8 7 8 3");
  answersTo("/n_map 10 x -1\n/n_set 10 row 0\n/c_set 2 9");
  EXPECT_EQ(played(), "440 0 9 3");
}

TEST_F(DefSynths, AnInstrumentFollowsABusThatASynthWrites) {
  answersTo("/s_new keys 11 0 0 freq c9\n/n_set 10 x 330");
  EXPECT_THAT(answersTo("/s_get 11 freq"), ElementsAre("/n_set 11 freq 330"));
}

TEST_F(DefSynths, QueriesAreAnsweredAsOnScsynth) {
  answersTo("/s_new a 11 1 2 x c5 z a7\n/c_set 5 0.5");
  EXPECT_THAT(
      answersTo("/s_get 11 x\n/s_get 10 nope z 77\n/s_getn 10 nope 2\n/s_getn 10 row 2 3 1\n"
                "/g_queryTree 2 1 3 0"),
      ElementsAre("/n_set 11 x 440", "/n_set 10 nope 0 z 3 77 0", "/n_setn 10 nope 2 0 0",
                  "/n_setn 10 row 2 1 2 3 1 3",
                  "/g_queryTree.reply 1 2 2 10 -1 a 4 x 440 row 1 2 2 z 3 11 -1 a 4 x c5 row 1 2 2 "
                  "z a7",
                  "/g_queryTree.reply 0 3 0"));
}

TEST_F(DefSynths, ASynthThatGivesUpItsIdPlaysOnUnannounced) {
  EXPECT_THAT(answersTo("/s_noid 10 3 98\n/n_free 0\n/n_before 2 2\n/g_queryTree 0"),
              ElementsAre("/g_queryTree.reply 0 0 2 2 1 -2 -1 a 3 0"));
  answersTo("/n_set -1 x 1");
  EXPECT_EQ(played(), "1 1 2 3");
  EXPECT_THAT(answersTo("/s_new a 10 0 2\n/n_free 2"),
              ElementsAre("/n_go 10 2 -1 -2 0", "/n_end 10 -1 -1 -1 0", "/n_end 2 0 -1 3 1 -1 -1"));
}

TEST_F(DefSynths, ErrorsCanBeTurnedOffForGoodOrForABundle) {
  EXPECT_THAT(answersTo("/error -1\n/n_free 98\n/error -2\n/n_free 99"),
              ElementsAre(HasSubstr("99")));
  EXPECT_THAT(answersTo("/error -1\n/n_free 99"), IsEmpty());
  EXPECT_THAT(answersTo("/n_free 99\n/error 0"), ElementsAre(HasSubstr("99")));
  EXPECT_THAT(answersTo("/n_free 98\n/error 1\n/n_free 99"), ElementsAre(HasSubstr("99")));
}

TEST_F(DefSynths, TheReleaseOfOneThatClearSchedDroppedIsNoError) {
  server.sendAt(server.now() + 0.1, "/s_new level 11\n/g_new 12");
  server.sendAt(server.now() + 0.15, "/n_set 11 gate 0\n/n_free 12");
  answersTo("/clearSched");
  server.runFor(0.2);
  EXPECT_THAT(server.takeReplies(), IsEmpty());
}

TEST_F(DefSynths, TriggersAndRepliesReachTheClients) {
  // The last spells its address, "/r".
  define("tell", R"(t = \go.tr(0); SendTrig.kr(t, 7, 0.5); SendReply.kr(t, 8, 2, 47, 114, 1, 2))");
  answersTo("/s_new tell 11");
  EXPECT_THAT(answersTo("/n_set 11 go 1"), ElementsAre("/tr 11 7 0.5", "/r 11 8 1 2"));
}

TEST_F(DefSynths, OneCanPauseAndFreeAnother) {
  define("boss", R"(Pause.kr(\run.kr(1), 11); Free.kr(\end.kr(0), 11))");
  EXPECT_EQ(levelAfter("/s_new level 11 0 3\n/s_new boss 12 0 2"), 0.25);
  EXPECT_THAT(answersTo("/n_set 12 run 0"), ElementsAre("/n_off 11 3 -1 -1 0"));
  EXPECT_EQ(levelAfter(""), 0);
  EXPECT_EQ(levelAfter("/n_set 12 run 1"), 0.25);
  EXPECT_THAT(answersTo("/n_set 12 end 1"), ElementsAre("/n_end 11 3 -1 -1 0"));
}

TEST_F(DefSynths, OneThatPausedItselfRunsAgainEvenIfTheNewsIsLate) {
  define("nap", "Line.kr(0, 0, 0.1, 1); Out.ar(0, DC.ar(0.5))");
  server.sendAt(server.now() + 0.1, "/s_new nap 11");
  server.sendAt(server.now() + 0.21, "/n_run 11 1");
  server.runFor(0.3);
  EXPECT_EQ(levelAfter(""), 0.5);
}

TEST_F(DefSynths, EachDoneActionTellsOfTheNodesThatItDoesOnScsynth) {
  const std::vector<std::pair<int, std::string>> cases{
      {1, "off 40 "},
      {2, "end 40 "},
      {3, "end 33 end 32 end 31 end 40 "},
      {5, "end 33 end 32 end 40 "},
      {7, "end 30 end 33 end 32 end 31 end 40 "},
      {8, "end 34 end 35 end 40 "},
      {9, "off 31 end 40 "},
      {11, "end 33 end 40 "},
      {13, "end 34 end 35 end 30 end 33 end 32 end 31 end 40 "},
      {14, "end 30 end 33 end 32 end 31 end 40 end 34 end 35 end 5 "},
      {15, "on 34 end 40 "}};
  define("done", R"(Line.kr(0, 1, 0.005, \action.kr(0)))");
  for (const auto& [action, expected] : cases) {
    answersTo(
        "/g_freeAll 0\n/g_new 5 0 0 30 1 5 31 1 5 32 0 31\n/s_new a 33 0 32\n/s_new a 34 1 5\n"
        "/s_new keys 35 1 5\n/n_run 34 0");
    std::string news;
    for (const std::string& line :
         answersTo(fmt::format("/s_new done 40 3 31 action {}", action))) {
      news += line.substr(3, line.find(' ', line.find(' ') + 1) - 2);
    }
    EXPECT_EQ(news, "go 40 " + expected) << action;
  }
}

TEST(SynthNews, PollsFaultsAndTreesGoToTheLog) {
  struct Log : Host {
    void inform(const std::string& text) override { lines.push_back(text); }
    std::vector<std::string> lines;
  } log;
  Engine engine({});
  Router router(engine.controller(), log);
  // Its label is "x".
  router.carryOut(receive(synthDefOf(
      "odd", R"(Poll.kr(\t.kr(1), 0.5, -1, 1, 120); Out.ar(0, K2A.ar(\t.kr(1) * 1e30 * 1e30)))")));
  router.carryOut({"/s_new", {"odd", std::int64_t{5}}});
  router.carryOut({"/g_dumpTree", {std::int64_t{0}, std::int64_t{1}}});
  Samples sound(512);
  engine.renderInStep(sound);
  router.poll(engine.nextFrame());
  EXPECT_THAT(log.lines, ElementsAre("NODE TREE Group 0\n   5 odd\n     t: 1", "x: 0.5",
                                     HasSubstr("'odd' has run away")));
  EXPECT_EQ(peak(sound), 0);
}

}  // namespace
}  // namespace polebank::test
