#include <gmock/gmock.h>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

TEST_F(Midi, ANoteFollowsTheTuningOnlyOnRequest) {
  studio.send(watching("key") + "/midi/scale 50\n/note /i 64 1");
  EXPECT_EQ(after(""), 64);
  studio.send("/midi/voicing /i notes all\n/note /i 64 0\n/note /i 65.5 1");
  EXPECT_EQ(after("b0 40 7f, e0 00 00"), 62.75);
  studio.send("/midi F0 7E 7F 09 01 F7\n/note /i -20 1");
  EXPECT_EQ(after("b0 40 7f"), 82.75);
  studio.send("/midi/voicing /i notes midi\n/note /i 65.5 0");
  EXPECT_EQ(after(""), 20);
  studio.send("/panic");
  EXPECT_EQ(after(""), 0);
}

TEST_F(Midi, AVoicedNoteIsCheckedLikeAnyOther) {
  studio.send(watching("key") + "/midi/voicing /i notes all");
  EXPECT_THAT(studio.refusalOf("/note /i 300 1"), testing::HasSubstr("the key must be"));
  EXPECT_THAT(studio.refusalOf("/note /i 60 2"), testing::HasSubstr("the velocity must be"));
  EXPECT_THAT(studio.refusalOf("/note /i 60 1 -1"), testing::HasSubstr("the note's length"));
  EXPECT_EQ(after(""), 0);
}

TEST(MidiDirectNotes, ATimedNoteEndsOnItsFrameAndLegatoFallsBack) {
  const std::string score = watching("key") + R"(
    /midi/voicing /i mode legato notes all
    /note /i 10 1 0.05
    @0.01 /note /i 20 1 0.01)";
  const auto expected = [](int n) { return n >= 480 && n < 960 ? 0.2 : 0.1 * (n < 2'400 ? 1 : 0); };
  EXPECT_LT(largestError(playFiles({{"a.pole", score}}, 3'000), expected), 1e-6);
  protocol::Score parsed;
  addFile(parsed, "a.pole", score);
  EXPECT_EQ(protocol::checkScore(parsed, {}).frames, 2'400);
}

}  // namespace
}  // namespace polebank::test
