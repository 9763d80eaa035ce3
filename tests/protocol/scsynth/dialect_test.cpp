#include <gmock/gmock.h>

#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// /dc holds its control `level` on its `in` while the gate is open.
class Scsynth : public testing::Test {
 protected:
  Scsynth()
      : server(R"(
      /new /dc instrument voices 4
      /new /dc/level control value 0.25
      /new /dc/amp vca gain 0
      /connect /dc/level /dc/amp
      /connect /dc/note/gate /dc/amp/gain
      /connect /dc/amp /dc/out
      /dc/out/pan -1)") {}

  /// The last frame, a little after `lines`.
  std::pair<float, float> after(const std::string& lines) {
    server.send(lines);
    server.runFor(0.06);
    const Take take = server.take();
    const auto rounded = [](float sample) { return std::round(sample * 4096) / 4096; };
    return {rounded(take.left().back()), rounded(take.right().back())};
  }

  std::vector<std::string> answersTo(const std::string& lines) {
    server.takeReplies();
    after(lines);
    return server.takeReplies();
  }

  SimulatedServer server;
};

TEST_F(Scsynth, AListOfGroupsOrMovesIsAllOrNothing) {
  after("/notify 1\n/g_new 5 0 0 6 0 5 7 3 6\n/s_new dc 8 0 6");
  const std::vector<std::string> tree = answersTo("/g_queryTree 0");
  EXPECT_THAT(tree, ElementsAre("/g_queryTree.reply 0 0 1 5 2 6 1 8 -1 dc 7 0"));
  for (const char* list :
       {"/g_new 20 0 0 21 0 99", "/g_new 20 0 0 20 0 0", "/g_new 20 4 5 21 0 6",
        "/g_new 20 0 5 21 4 5 22 0 20", "/g_new 20 0 0 21 0 8", "/g_head 7 8 6 5",
        "/n_after 6 7 8 99", "/n_order 0 7 8 5", "/g_tail 7 8 5 0"}) {
    EXPECT_THAT(answersTo(list), ElementsAre(testing::StartsWith("/fail"))) << list;
    EXPECT_EQ(answersTo("/g_queryTree 0"), tree) << list;
  }
}

TEST_F(Scsynth, TheUsualControlsMeanWhatTheyDoThere) {
  EXPECT_EQ(after("/s_new dc 1000 0 1 0"), std::pair(0.25F, 0.0F));
  EXPECT_EQ(after("/n_set 1000 amp 0.5"), std::pair(0.125F, 0.0F));
  EXPECT_EQ(after("/n_set 1000 pan 1"), std::pair(0.0F, 0.125F));
  EXPECT_EQ(after("/n_setn 1000 pan 2 -1 1"), std::pair(0.0F, 0.125F));  // pan, then out
  EXPECT_EQ(after("/n_set 1000 3 0 level 1 amp/gain 0.5"), std::pair(0.75F, 0.0F));
  EXPECT_THAT(answersTo("/s_get 1000 level freq\n/s_getn 1000 amp 2"),
              ElementsAre("/n_set 1000 level 1 freq 440", "/n_setn 1000 amp 2 0.5 -1"));
}

TEST_F(Scsynth, AControlChangesOneVoiceAloneOrAllInAGroup) {
  after(
      "/g_new 2 0 1\n/s_new dc 1000 0 2 level 0.125\n/s_new dc 1001 0 2\n/s_new dc 1002 0 1 pan 1");
  EXPECT_EQ(after("/dc/level 0.5"), std::pair(0.625F, 0.5F));
  EXPECT_EQ(after("/n_set 2 level 0.25 nonesuch 1"), std::pair(0.5F, 0.5F));
  EXPECT_EQ(after("/n_run 2 0"), std::pair(0.0F, 0.5F));
  EXPECT_EQ(after("/g_head 1 1000"), std::pair(0.25F, 0.5F));
  EXPECT_EQ(after("/n_run 2 1"), std::pair(0.5F, 0.5F));
  EXPECT_EQ(after("/n_free 2"), std::pair(0.25F, 0.5F));
  EXPECT_THAT(server.takeReplies(), IsEmpty());
}

TEST_F(Scsynth, AMappedControlFollowsItsBusUntilItIsSetOrUnmapped) {
  EXPECT_EQ(after("/c_set 5 0.5\n/s_new dc 1000 0 1 level c5").first, 0.5);
  EXPECT_EQ(after("/c_setn 4 2 0 0.75").first, 0.75);
  EXPECT_EQ(after("/n_map 1000 level -1\n/c_set 5 0").first, 0.75);
  EXPECT_EQ(after("/n_mapn 1000 level 6 1\n/c_fill 6 3 0.125").first, 0.125);
  EXPECT_EQ(after("/n_set 1000 level 0.25\n/c_set 6 1").first, 0.25);
  EXPECT_THAT(answersTo("/c_get 6\n/c_getn 7 2"),
              ElementsAre("/c_set 6 1", "/c_setn 7 2 0.125 0.125"));
}

TEST_F(Scsynth, AForcedReleaseTakesItsTime) {
  after("/s_new dc 1000 0 1");
  server.sendAt(0.2, "/n_set 1 gate -1.5");
  server.runUntil(0.8);
  const Take take = server.take();
  EXPECT_LT(largestError(Sound(take.left()).subspan(9'600),
                         [](int n) { return 0.25 * std::max(0, 24'000 - n) / 24'000; }),
            1e-6);
  EXPECT_EQ(server.stat("voices"), 0);
}

TEST_F(Scsynth, AGateCanOpenAgain) {
  server.sendAt(0.10, "/s_new dc 1000 0 1");
  server.sendAt(0.11, "/n_set 1000 gate 0");
  server.sendAt(0.12, "/n_set 1000 gate 1");
  server.runUntil(0.3);
  const auto expected = [](int n) { return n >= 4'800 && (n < 5'280 || n >= 5'760) ? 0.25 : 0; };
  EXPECT_LT(largestError(server.take().left(), expected), 1e-7);
}

TEST_F(Scsynth, EveryEndIsNotifiedAndALateMessageForItIsNoError) {
  EXPECT_THAT(answersTo("/notify 1\n/s_new dc 1000 0 1\n/n_set 1000 gate 0"),
              ElementsAre("/done /notify 0 32", "/n_go 1 0 -1 -1 1 -1 -1", "/n_go 1000 1 -1 -1 0",
                          "/n_end 1000 1 -1 -1 0"));
  after("/s_new dc 1001 1 1\n/s_new dc 1002 1 1\n/s_new dc 1003 1 1\n/s_new dc 1004 1 1");
  EXPECT_THAT(answersTo("/s_new dc -1 1 1"), ElementsAre("/n_end 1001 1 -1 1002 0"));  // stolen
  EXPECT_THAT(answersTo("/n_set 1001 gate 0\n/n_free 1000"), IsEmpty());
  EXPECT_EQ(answersTo("/free /dc").size(), 3U);
}

TEST_F(Scsynth, TheTreeIsShownInItsOrder) {
  after(
      "/g_new 2 0 1 3 3 2\n/s_new dc 10 0 2\n/s_new dc 11 2 10 amp 0.5\n/s_new dc 12 4 10\n/s_new "
      "dc 12 4 12\n/n_before 3 2");
  EXPECT_THAT(answersTo("/g_queryTree 1 0\n/g_queryTree 2 1\n/n_query 2"),
              ElementsAre("/g_queryTree.reply 0 1 2 3 0 2 2 11 -1 dc 12 -1 dc",
                          "/g_queryTree.reply 1 2 2 11 -1 dc 1 amp 0.5 12 -1 dc 0",
                          "/n_info 2 1 3 -1 1 11 12"));
  EXPECT_THAT(answersTo("/g_deepFree 0\n/g_queryTree 0"),
              ElementsAre("/g_queryTree.reply 0 0 1 1 2 3 0 2 0"));
}

TEST_F(Scsynth, RefusalsNameTheirCause) {
  after("/s_new dc 1000 0 1\n/g_new 2 0 1");
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/s_new bas 1001 0 1", "no instrument 'bas'; did you mean 'bass'?"},
      {"/s_new main 1001 0 1", "always on"},
      {"/s_new dc 1000 0 1", "node 1000 exists already"},
      {"/s_new dc 1001 0 1000", "not a group"},
      {"/s_new dc 1001 3 0", "beside the root"},
      {"/s_new dc 1001 0 77", "there is no node 77"},
      {"/s_new dc 1001 9 1", "ACTION must be from 0 to 4"},
      {"/s_new dc 1001 0 1 freq nan", "finite"},
      {"/n_set 1000 level 1 amp inf", "finite"},
      {"/n_set 1000 levle 1", "no control 'levle'; did you mean 'level'?"},
      {"/n_set 1000 level a3", "no audio buses"},
      {"/n_free 1000 77", "there is no node 77"},
      {"/g_head 2 1", "into or beside itself"},
      {"/c_set 16384 1", "BUS must be from 0 to 16383"},
      {"/c_getn 0 16384", "larger than the limit"},
      {"/c_set 0 1 1 nan", "bus 1 is not a number"},
      {"/cmd reverse", "no command 'reverse'"}};
  for (const auto& [line, reason] : cases) {
    EXPECT_THAT(answersTo(line),
                ElementsAre(testing::AllOf(testing::StartsWith("/fail "), HasSubstr(reason))))
        << line;
    ASSERT_EQ(after("").first, 0.25) << line;
  }
}

TEST_F(Scsynth, ClearSchedDropsOnlyItsSendersBundlesAndNoRelease) {
  after("/s_new dc 1000 0 1");
  server.sendAt(0.3, "/n_set 1000 gate 0\n/s_new dc 1001 0 1");
  server.sendPacket(bundleOf(SimulatedServer::kStart.plus(0.3), "/main/out/right 0.5"),
                    localPeer(2'000));
  server.send("/clearSched");
  server.runUntil(0.4);
  EXPECT_EQ(after(""), std::pair(0.0F, 0.5F));
}

TEST_F(Scsynth, TheVolumeHoldsThroughCmdPeriod) {
  after(
      "/main/out/left 0.5\n/s_new volumeAmpControl2 1000 3 1 volumeAmp 0.25 volumeLag 0.01 bus 0");
  EXPECT_EQ(after("/g_freeAll 0").first, 0.125);
  after("/n_set 1001 volumeAmp 0.5");  // as after a restart
  EXPECT_EQ(after("").first, 0.25);
  after("/n_set 1001 gate 0");
  EXPECT_EQ(after("").first, 0.5);
  EXPECT_THAT(server.takeReplies(), IsEmpty());
}

TEST_F(Scsynth, EachClientGetsItsOwnIdAndTheSilentOnesMakeRoom) {
  for (std::uint16_t port = 1; port <= 40; ++port) {
    server.send("/notify 1 0", localPeer(port));
    EXPECT_THAT(server.takeReplies(port),
                ElementsAre(fmt::format("/done /notify {} 32", (port - 1) % 32)));
  }
}

}  // namespace
}  // namespace polebank::test
