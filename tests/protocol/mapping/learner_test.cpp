// Ranges, indexes and /learn, with the messages of real layouts.
#include <gmock/gmock.h>

#include <random>

#include "protocol/pole/line.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

/// /main/a and /main/b are knobs from 0 to 100.
class Layouts : public testing::Test {
 protected:
  static constexpr Peer kTablet = localPeer(8'000);

  std::vector<std::string> touch(const std::string& lines) {
    server.send(lines, kTablet);
    server.runFor(0.04);
    return server.takeReplies(kTablet.port);
  }

  double knob(const std::string& name = "a") {
    server.send("/get /main/" + name, localPeer(2));
    const std::string line = server.takeReplies(2).at(0);
    return std::stod(line.substr(line.find(' ')));
  }

  std::string maps() {
    const std::string dump = server.dispatcher().dump();
    return dump.substr(std::min(dump.find("/map"), dump.size()));
  }

  /// The map that comes of it, without "/map " and the knob.
  std::string learned(const std::string& lines, const std::string& target = "/main/a") {
    server.send("/unmap\n/learn " + target);
    touch(lines);
    std::string map = maps();
    for (const std::string part : {"/map ", " /main/a 0 100 lin", "\n"}) {
      if (const std::size_t at = map.find(part); at != std::string::npos)
        map.erase(at, part.size());
    }
    return map;
  }

  SimulatedServer server{"/new /main/a control max 100\n/new /main/b control max 100\n" +
                         gateProbe(2)};
};

TEST_F(Layouts, AMapTakesTheRangeOfItsSourceAndAnswersInIt) {
  server.send("/map /f /main/a 200 800 from 0 127\n/map /g /main/b from 1 -1");
  EXPECT_THAT(touch("/f 64\n/g -0.5"), IsEmpty());
  EXPECT_NEAR(knob(), 200 + 600 * 64 / 127.0, 1e-3);
  EXPECT_EQ(knob("b"), 75);
  server.send("/main/a 800");
  EXPECT_THAT(touch("/subscribe"), ElementsAre("/f 127", "/g -0.5"));
  EXPECT_EQ(maps(),
            "/map /f /main/a 200 800 lin from 0 127\n/map /g /main/b 0 100 lin from 1 -1\n");
}

TEST_F(Layouts, APadsVelocityHasARangeToo) {
  server.send("/map /pad /dc C4 1 from 0 128");
  touch("/pad 32");
  EXPECT_EQ(server.take().left().back(), 0.25);
}

TEST_F(Layouts, ASourceThatKeepsLeavingItsRangeIsWarnedOfOnce) {
  server.send("/map /f /main/a\n/map /g /main/b");
  EXPECT_THAT(touch("/f 1.001\n/f 1.001\n/f 1.001\n/f 1.1\n/f -0.1"), IsEmpty());
  EXPECT_THAT(touch("/f 1.1\n/f 1.2\n/f 90"),
              ElementsAre(AllOf(StartsWith("/warning \"/f sends 1.1"), HasSubstr("from MIN MAX"))));
  EXPECT_THAT(touch("/g 64\n/g 65"), ElementsAre(HasSubstr("/g sends 64")));
  EXPECT_THAT(touch("/fader/main/a 64"), ElementsAre(HasSubstr("/fader/main/a sends 64")));
}

TEST_F(Layouts, LearnFindsTheRange) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/f 0.5\n/f 1.000001\n/f 0.2", "/f"},
      {"/f 64", "/f from 0 127"},
      {"/f 60\n/f 70\n/f 65", "/f from 0 127"},
      {"/f 64\n/f 20", "/f from 0 127"},
      {"/f 0.4\n/f 50.3\n/f 127\n/f 0", "/f from 0 127"},
      {"/f 0\n/f 5\n/f 10\n/f 7", "/f from 0 10"},
      {"/f 0\n/f 50\n/f 100\n/learn", "/f from 0 100"},
      {"/f 0.3\n/f -0.4", "/f from -1 1"},
      {"/f -20.1234\n/f -70\n/f 6\n/f 0", "/f from -70 6"},
      {"/f 440.123\n/f 20\n/f 20000\n/f 900", "/f from 20 20000"},
      {"/f 1.23456\n/f 80.12345\n/f 30", "/f from 0 127"}};
  for (const auto& [lines, map] : cases) EXPECT_EQ(learned(lines), map) << lines;
  EXPECT_EQ(learned("/f 64\n/f 300", "/main/a from 0 200"), "/f from 0 200");
}

TEST_F(Layouts, TheFirstMoveOfALearnedFaderDoesNotJumpToTheTop) {
  server.send("/learn /main/a");
  for (int value = 20; value <= 127; value += 10) {
    touch(fmt::format("/f {}", value));
    EXPECT_NEAR(knob(), 100.0 * value / 127, 1e-3);
  }
}

TEST_F(Layouts, LearnTakesWhatReallyMoves) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/pager1 1\n/pager1 0\n/1/Page_2 0.5\n/2\n/mixer\n/f 0.5", "/f"},
      {"/scene 2\n/f 0.5", "/f"},
      {"/toggle 1\n/toggle 0", "/toggle"},
      {"/track/volume 0 0.8", "/track/volume:2 when 0"},
      {"/param cutoff 0.8", "/param:2 when cutoff"},
      {"/cc 74 64\n/cc 74 65", "/cc:2 from 0 127 when 74"},
      {"/xy 0 0.8\n/xy 0.1 0.7", "/xy:2"},
      {"/name hello\n/midi/x 0.5", ""}};
  for (const auto& [lines, map] : cases) EXPECT_EQ(learned(lines), map) << lines;
}

TEST_F(Layouts, ControlsThatShareAnAddressAreToldApartByTheirIndex) {
  learned("/track/volume 0 0.75");
  server.send("/map /track/volume /main/b when 1");
  EXPECT_THAT(touch("/track/volume 1.0 0.25"), IsEmpty());
  EXPECT_EQ(std::pair(knob(), knob("b")), std::pair(75.0, 25.0));
  EXPECT_THAT(touch("/track/volume 2 0.5"), ElementsAre(HasSubstr("is not mapped")));
  EXPECT_THAT(touch("/subscribe"), ElementsAre("/track/volume 0 0.75", "/track/volume 1 0.25"));
  Studio restored;
  restored.send(server.dispatcher().dump());
  EXPECT_EQ(restored.router().dump(), server.dispatcher().dump());
}

TEST_F(Layouts, LearnTakesAnyKindOfButton) {
  EXPECT_EQ(learned("/ping\n/3\n/pager1 1\n/stop", "/panic"), "/stop send /panic");
  EXPECT_EQ(learned("/push 127", "/panic"), "/push send /panic from 0 127");
  EXPECT_EQ(learned("/grid 3 1", "/panic"), "/grid:2 send /panic when 3");
  server.send("/unmap\n/map /teach /learn /panic");
  touch("/teach 1\n/teach 0\n/stop");
  EXPECT_THAT(maps(),
              AllOf(HasSubstr("/stop send /panic"), testing::Not(HasSubstr("/teach send /panic"))));
}

TEST_F(Layouts, AButtonCalledPanicWorksOnItsPressAlone) {
  EXPECT_THAT(touch("/note /dc 60 1\n/panic 0"), IsEmpty());
  EXPECT_EQ(server.take().left().back(), 1);
  EXPECT_THAT(touch("/panic 1"), IsEmpty());
  EXPECT_EQ(server.take().left().back(), 0);
}

TEST_F(Layouts, AnUnmappedControlIsPointedToMapAndLearnAndATouchIsIgnored) {
  for (const char* line :
       {"/fader1 0.5", "/freq 0.5", "/1/fader2 0.5", "/a/b/c/d 1", "/xy 0 1", "/push"}) {
    EXPECT_THAT(touch(line),
                ElementsAre(AllOf(HasSubstr("not mapped"), HasSubstr("'/map /"),
                                  HasSubstr("/learn"), testing::Not(HasSubstr("did you mean")))))
        << line;
  }
  EXPECT_THAT(touch("/fader/main/a/z 1\n/fader/main/out/gain/z 0"), IsEmpty());
  touch("/new /main/z control\n/fader/main/z 0.5");
  EXPECT_EQ(knob("z"), 0.5);
}

TEST(LearnedMaps, WhateverControllersSendTheDumpBringsThemBack) {
  const std::vector<std::string> starts{"/learn /main/out/pan",
                                        "/learn /panic",
                                        "/learn /dc C4",
                                        "/learn",
                                        "/unmap",
                                        "/map /a /main/out/pan",
                                        "/map /b:3 /panic",
                                        "/map /a send /sync",
                                        "/a",
                                        "/a",
                                        "/b",
                                        "/b:2",
                                        "/c/d"};
  const std::vector<std::string> words{"0",   "1",   "2",      "0.5", "-0.25", "64",   "127",
                                       "-70", "1e9", "1e-300", "nan", "from",  "when", "when",
                                       "x",   "//",  ";",      "F#3", "\"\"",  "\"1\""};
  std::mt19937 random(1);
  Studio studio;
  studio.send(gateProbe(1));
  for (int i = 1; i <= 3'000; ++i) {
    std::string line = starts[random() % starts.size()];
    for (auto count = random() % 4; count > 0; --count)
      line += " " + words[random() % words.size()];
    try {
      studio.router().carryOut(parseLine(line).value_or(PoleLine{}).message, localPeer(1));
    } catch (const Refusal&) {
      continue;
    }
    if (i % 10 != 0) continue;
    Studio restored({.rate = 8'000});
    restored.send(studio.router().dump());
    ASSERT_EQ(restored.router().dump(), studio.router().dump()) << line;
  }
}

TEST(MapClauses, AreCheckedAndNeverTakeAButtonsOwnWords) {
  Studio studio;
  for (const auto& [line, reason] :
       {std::pair{"/map /f /main/out/pan from 1 1", "are both 1"},
        {"/map /f /main/out/pan from 0", "'from' takes two numbers"},
        {"/map /f /main/out/pan from 0 127 -1 1", "'from' takes two numbers"},
        {"/map /f /main/out/pan from 0 inf", "finite"},
        {"/map /f:1 /main/out/pan when 2", "after the index"},
        {"/learn /main/out/pan when 2", "finds the index itself"}}) {
    EXPECT_THAT(studio.refusalOf(line), HasSubstr(reason));
  }
  const std::string maps = "/map /a send /save from\n/map /b send /save when from 0 2\n";
  studio.send(maps);
  EXPECT_EQ(studio.router().dump(), maps);
}

}  // namespace
}  // namespace polebank::test
