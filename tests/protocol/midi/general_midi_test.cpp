#include <gmock/gmock.h>

#include "protocol/midi/general_midi.h"
#include "protocol/native/presets.h"
#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Clicks when a note begins, on the instrument that channel 1 begins with.
std::string clickingPiano() {
  return R"(
    /new /gm1-piano instrument
    /new /gm1-piano/env adsr attack 0 decay 0.002 sustain 0 release 0.002
    /connect /gm1-piano/note/gate /gm1-piano/env/gate
    /connect /gm1-piano/env /gm1-piano/out 0.5
    /midi/gm
  )";
}

TEST(GeneralMidi, EveryProgramAndDrumHasItsPreset) {
  for (int number = 0; number < 128; ++number) {
    EXPECT_NO_THROW(protocol::findPreset(protocol::midi::presetOfProgram(number))) << number;
    const protocol::midi::Drum* drum = protocol::midi::findDrum(number);
    ASSERT_EQ(drum != nullptr, number >= 27 && number <= 87);
    if (drum == nullptr) continue;
    const std::string text(protocol::findPreset(drum->preset).text);
    EXPECT_THAT(text, HasSubstr(drum->tune != 1 ? "/tune " : "/decay ")) << number;
  }
}

TEST_F(Midi, GeneralMidiGivesEachChannelItsProgram) {
  studio.send("/midi/gm\n" + watching("key", "gm1-piano") + watching("velocity", "gm2-choir") +
              bytes("b0 07 7f, b1 07 7f, b0 5b 00, b1 5b 00"));
  EXPECT_EQ(after("c1 34, 90 05 7f, 91 09 7f"), 6);
  EXPECT_EQ(after("c1 00, 80 05 00"), 1);  // a held note keeps its sound
  EXPECT_EQ(after("81 09 00"), 0);
}

TEST_F(Midi, GeneralMidiBeginsAtVolume100AndLeavesRoutesTheirKeys) {
  studio.send("/midi/gm\n" + watching("gate", "gm1-piano") + watching("key") +
              "/midi/route /i 1 0 9\n" + bytes("b0 5b 00"));
  EXPECT_EQ(after("90 05 7f"), 5);
  EXPECT_EQ(after("90 3c 7f"), 5.62);
  studio.send("/midi/gm off");
  EXPECT_EQ(after("90 3d 7f"), 5.62);
}

TEST(GeneralMidi, TheSendsSetHowMuchReverbAndChorusThereIs) {
  const auto levelAfter = [](const std::string& sends, int from, int to) {
    const Samples sound =
        render(clickingPiano() + bytes(sends) + "@0.05 /midi 144 60 100", to).left();
    return rms(Sound(sound).subspan(from));
  };
  EXPECT_LT(levelAfter("b0 5b 00", 2'800, 24'000), 1e-7);
  const double full = levelAfter("b0 5b 7f", 9'000, 24'000);
  EXPECT_GT(full, 1e-5);
  EXPECT_NEAR(levelAfter("b0 5b 7f, ff", 9'000, 24'000) / full, 40.0 / 127, 0.01);
  EXPECT_NEAR(levelAfter("b1 5b 00", 9'000, 24'000) / full, 40.0 / 127, 0.01);
  EXPECT_GT(levelAfter("b0 5b 00, b0 5d 7f", 2'800, 4'800), 1e-3);
}

TEST_F(Midi, GeneralMidiIsSavedAndItsInstrumentsAreUsedAgain) {
  const std::string song = bytes("c0 34, 90 3c 7f, 99 24 7f");
  studio.send("/midi/gm 1\n" + song);
  const std::string saved = studio.router().dump();
  EXPECT_THAT(saved, HasSubstr("/midi/standin /gm10-kick"));
  Studio other;
  other.send(saved + song);
  EXPECT_EQ(other.router().dump(), saved);
  other.router().crossFade([] {});
  EXPECT_THAT(other.router().dump(), Not(HasSubstr("gm")));
  EXPECT_THAT(studio.refusalOf("/midi/gm of"), HasSubstr("'off'"));
}

}  // namespace
}  // namespace polebank::test
