#include <gmock/gmock.h>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

TEST_F(Midi, RoutesGoByChannelAndKey) {
  studio.send(watching("key") + watching("key", "j", "right") +
              "/midi/route /i 2 0 3\n/midi/route /j 0 D-1 G9\n/midi/route /j 2");
  EXPECT_EQ(after("90 01 7f, 91 02 7f, 91 04 7f, 90 08 7f"), 2);
  EXPECT_NEAR(last.right().back(), 0.14, 1e-6);
  studio.send("/midi/unroute");
  EXPECT_EQ(after("81 02 00, 91 03 7f"), 0);  // a held note still ends
}

TEST_F(Midi, WithNoPatchTheBuiltInKeysAndDrumsAnswer) {
  studio.send(bytes("90 45 7f"));
  EXPECT_NEAR(Spectrum(studio.play(Spectrum::kFrames).left(), 48'000).strongestHertz(), 440, 0.1);
  studio.send(bytes("b0 78 00, 99 24 7f"));
  EXPECT_NEAR(Spectrum(studio.play(20'000).left(), 48'000).strongestHertz(), 48, 1);
}

TEST_F(Midi, WithNoRouteThePatchsFirstInstrumentAnswers) {
  studio.send(watching("key", "kick") + watching("velocity"));
  EXPECT_EQ(after("90 05 7f, 99 06 7f"), 11);
}

TEST_F(Midi, ASongsDrumsDoNotPlayAPatchThatHasNone) {
  studio.send("/new /pad instrument preset pad\n/midi/keymap 0 60 72 60 60 300 0\n" +
              bytes("99 24 7f"));
  EXPECT_NEAR(Spectrum(studio.play(20'000).left(), 48'000).strongestHertz(), 48, 1);
  EXPECT_THAT(studio.router().dump(), testing::HasSubstr("/midi/standin /kick"));
}

TEST_F(Midi, APatchsOwnDrumAnswersForItsKeys) {
  studio.send(watching("key") + watching("gate", "snare"));
  EXPECT_EQ(after("99 26 7f, 90 05 7f"), 6);
  EXPECT_THAT(studio.router().dump(), testing::Not(testing::HasSubstr("standin")));
}

}  // namespace
}  // namespace polebank::test
