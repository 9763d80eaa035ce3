#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

constexpr Peer kPhone = localPeer(8'000);

class Mapping : public testing::Test {
 protected:
  Mapping()
      : server(gateProbe(4) +
               "/new /main/knob control value 100 min 100 max 10000 curve exp\n/new /main/f svf") {}

  void touch(const std::string& lines) {
    server.send(lines, kPhone);
    server.runFor(0.1);
  }

  std::string get(const std::string& path) {
    server.send("/get " + path, localPeer(2));
    const std::string line = server.takeReplies(2).at(0);
    return line.substr(line.find(' ') + 1);
  }

  SimulatedServer server;
};

TEST_F(Mapping, AFaderIsScaledAndSmoothed) {
  server.send("/map /1/fader1 /main/out/right -0.5 0.5");
  touch("/1/fader1 1");
  EXPECT_LT(
      largestError(server.take().right(), [](int n) { return 0.5 * std::min(n, 1'440) / 1'440; }),
      2e-6);
  touch("/1/fader1 -7\n/1/fader1");
  EXPECT_EQ(get("/main/out/right"), "-0.5");
}

TEST_F(Mapping, WithoutARangeItTakesTheInputsOwn) {
  server.send("/map /a /main/knob\n/map /a /main/f/cutoff\n/map /a /main/out/pan");
  touch("/a 0.5");
  EXPECT_EQ(get("/main/knob"), "1000");
  EXPECT_NEAR(std::stod(get("/main/f/cutoff")), std::sqrt(20 * 20'000), 0.01);
  EXPECT_EQ(get("/main/out/pan"), "0");
  touch("/fader/main/knob 1");
  EXPECT_EQ(get("/main/knob"), "10000");
}

TEST_F(Mapping, AnXyPadDrivesTwoInputs) {
  server.send("/map /xy:x /main/f/in 0 10\n/map /xy:2 /main/f/q 1 100 exp");
  touch("/xy 0.25 0.5");
  EXPECT_EQ(get("/main/f/in") + " " + get("/main/f/q"), "2.5 10");
  touch("/xy 1");
  EXPECT_THAT(server.takeReplies(kPhone.port), ElementsAre(HasSubstr("argument 2 is mapped")));
  EXPECT_EQ(get("/main/f/in"), "2.5");
}

TEST_F(Mapping, AButtonPlaysANoteThatNeverSticks) {
  server.send("/map /push /dc 60 0.5");
  for (const auto& [line, level] : {std::pair{"/push 1", 0.5},
                                    {"/push 1", 0.5},
                                    {"/push 0", 0},
                                    {"/push 0.5", 0.25},
                                    {"/unmap /push", 0}}) {
    touch(line);
    EXPECT_EQ(server.take().left().back(), level) << line;
  }
}

TEST_F(Mapping, AButtonSendsItsMessagesOnThePressAlone) {
  server.send("/map /go /new /b instrument preset bass\n/map /go send /b/cutoff 500");
  touch("/go 1\n/go 0");
  EXPECT_EQ(get("/b/cutoff"), "500");
  EXPECT_THAT(server.takeReplies(kPhone.port), IsEmpty());
}

TEST_F(Mapping, AddressesMatchExactlyAndNoiseIsIgnored) {
  server.send("/map /1/fader1 /main/f/in");
  touch("/1/fader1/z 1\n/accxyz 0.1 0.2 0.9\n/ping\n/2");
  EXPECT_THAT(server.takeReplies(kPhone.port), IsEmpty());
  touch("/1/fader10 1\n/1/fader? 1\n/1/Fader1 1\n/main/f/z 1");
  EXPECT_EQ(server.takeReplies(kPhone.port).size(), 4U);
  EXPECT_EQ(get("/main/f/in"), "0");
}

TEST_F(Mapping, LearnTakesTheNextControllerThatMovesAndEachAxisInTurn) {
  server.send("/learn /main/f/in 0 8");
  touch("/accxyz 0.1 0.2 0.9\n/xy/z 1\n/main/f/q 1\n/main/f/qq 1\n/typo 5\n/xy 0.5 0.25");
  server.send("/learn /main/knob");
  touch("/xy 0.25 1\n/other 1");
  EXPECT_THAT(server.takeReplies(),
              ElementsAre("/learned /xy /main/f/in", "/learned /xy:2 /main/knob"));
  EXPECT_EQ(get("/main/f/in") + " " + get("/main/knob"), "2 10000");
}

TEST_F(Mapping, AMapOutlivesItsNodeAndDoesNotHoldUpTheOthers) {
  server.send("/map /a /main/f/in\n/map /a /main/out/right\n/free /main/f");
  touch("/a 0.5");
  EXPECT_EQ(get("/main/out/right"), "0.5");
  touch("/new /main/f vca\n/a 0.25");
  EXPECT_EQ(get("/main/f/in"), "0.25");
}

TEST_F(Mapping, FadersFollowOtherClientsButGetNoEcho) {
  server.send("/map /a /main/knob/value\n/map /xy:1 /main/f/in\n/map /xy:2 /main/out/gain");
  touch("/subscribe 9000 /main");
  EXPECT_THAT(server.takeReplies(9'000), ElementsAre("/a 0", "/xy 0 1", "/fader/main/knob 0"));
  touch("/a 1\n/xy 0.5 0.5");
  EXPECT_THAT(server.takeReplies(9'000), IsEmpty());

  server.send("/main/knob 1000\n/main/out/gain 0.25");
  server.runFor(0.1);
  EXPECT_THAT(
      server.takeReplies(9'000),
      UnorderedElementsAre("/main/knob 1000", "/fader/main/knob 0.5", "/a 0.5",
                           "/main/out/gain 0.25", "/fader/main/out/gain 0.25", "/xy 0.5 0.25"));
  touch("/new /b instrument preset kick");
  EXPECT_THAT(server.takeReplies(9'000), testing::Contains("/b/tune 48"));
}

TEST(Maps, AreCheckedAndDumped) {
  Studio studio;
  const std::string patch =
      "/new /main/f svf\n/map /a:2 /main/f/q 1 9 exp\n/map /b send /note /i 60 0.8\n";
  studio.send(patch + "/map /c /main/f/in\n/unmap /main/f/in");
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/map /x /main/f/cutof", "did you mean 'cutoff'?"},
      {"/map /x /main/f/q 0 1 exp", "one side of zero"},
      {"/map /x /main/f/q 0", "HIGH is missing"},
      {"/map x /main/f/q", "a source is an OSC address"},
      {"/map /note /main/f/q", "cannot be a source"},
      {"/map /x /note /i", "KEY is missing"},
      {"/map /x /unmap", "a button cannot send"},
      {"/map /x /nobody 60", "no instrument"},
      {"/unmap /x", "no such map"},
      {"/ping", "there is no message"}};
  for (const auto& [line, reason] : cases) EXPECT_THAT(studio.refusalOf(line), HasSubstr(reason));
  EXPECT_EQ(studio.router().dump(), patch);
}

}  // namespace
}  // namespace polebank::test
