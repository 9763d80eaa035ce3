#include <gmock/gmock.h>

#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

double beatAfter(const std::string& lines, double seconds) {
  Studio studio;
  studio.send(lines);
  return studio.engine().controller().transport().beatAt(Format{}.frames(seconds), kRate);
}

TEST(Tempo, CountsBeatsThroughChangesAndRamps) {
  EXPECT_DOUBLE_EQ(beatAfter("", 3), 6);
  EXPECT_DOUBLE_EQ(beatAfter("/tempo 133", 3'600), 133 * 60);
  EXPECT_DOUBLE_EQ(beatAfter("@1 /tempo 60", 3), 4);
  EXPECT_DOUBLE_EQ(beatAfter("/tempo 60\n/tempo 180 4", 5), 8 + 3);
  EXPECT_DOUBLE_EQ(beatAfter("/tempo 60\n/tempo 180 4\n@2 /tempo beat 0", 4), 5);
}

TEST(Tempo, StopsContinuesAndStarts) {
  EXPECT_DOUBLE_EQ(beatAfter("@1 /tempo stop\n@2 /tempo 60", 9), 2);
  EXPECT_DOUBLE_EQ(beatAfter("@1 /tempo stop\n@5 /tempo Continue", 6), 4);
  EXPECT_DOUBLE_EQ(beatAfter("@1 /tempo stop\n@5 /tempo start", 6), 2);
  EXPECT_DOUBLE_EQ(beatAfter("/tempo midi\n@5 /tempo 60", 6), 1);
}

TEST(Tempo, IsSavedWithThePatchAndGoesWithIt) {
  for (const char* lines : {"", "/tempo 133.5\n", "/tempo midi\n", "/tempo 90.5\n/tempo stop\n"}) {
    Studio studio;
    studio.send(lines);
    EXPECT_EQ(studio.router().dump(), lines);
    studio.play(1'000);
    studio.engine().controller().seek(1'000);
    studio.router().crossFade([] {});
    EXPECT_EQ(studio.router().dump(), "");
    EXPECT_DOUBLE_EQ(studio.engine().controller().transport().beatAt(25'000, kRate), 1);
  }
}

TEST(Tempo, AnswersAGetAndAButton) {
  SimulatedServer server("/map /fast /tempo 150");
  server.send("/get /tempo\n/fast 1\n/get /tempo");
  EXPECT_THAT(server.takeReplies(), ElementsAre("/tempo 120", "/tempo 150"));
}

TEST(Tempo, AFaderMovesIt) {
  SimulatedServer server("/map /speed /tempo 100 140");
  server.send("/speed 0.25");
  server.runFor(0.1);
  server.send("/get /tempo");
  EXPECT_THAT(server.takeReplies(), ElementsAre("/tempo 110"));
  EXPECT_THAT(server.dispatcher().dump(), HasSubstr("/map /speed /tempo 100 140 lin"));
  EXPECT_THAT(Studio().refusalOf("/map /speed /tempo 0 140"), HasSubstr("from 1 to 1000"));
}

TEST(Tempo, AFaderOfThatNameStillWorks) {
  SimulatedServer server("/new /main/knob control\n/map /tempo /main/knob");
  server.send("/tempo 1");
  server.runFor(0.1);
  server.send("/get /main/knob\n/get /tempo");
  EXPECT_THAT(server.takeReplies(), ElementsAre("/main/knob 1", "/tempo 120"));
}

TEST(Tempo, RefusesWhatItCannotDo) {
  Studio studio;
  EXPECT_THAT(studio.refusalOf("/tempo"), HasSubstr("BPM is missing"));
  EXPECT_THAT(studio.refusalOf("/tempo 0"), HasSubstr("from 1 to 1000"));
  EXPECT_THAT(studio.refusalOf("/tempo 90 -1"), HasSubstr("the ramp time"));
  EXPECT_THAT(studio.refusalOf("/tempo mdii"), HasSubstr("'midi'"));
  EXPECT_THAT(studio.refusalOf("/tempo beat -1"), HasSubstr("the beat must be"));
  EXPECT_THAT(studio.refusalOf("/map /button send /tempo 5000"), HasSubstr("from 1 to 1000"));
  EXPECT_EQ(studio.router().dump(), "");
}

}  // namespace
}  // namespace polebank::test
