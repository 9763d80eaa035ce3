#include "protocol/midi/tuner.h"

#include <string>
#include <tuple>

#include "tests/protocol/midi/midi_studio.h"

namespace polebank::test {
namespace {

using namespace protocol;

/// Every key a quarter tone above the last, from key 0, but key 1 left as it is.
std::string quarterToneDump(const std::string& head) {
  std::string hex = "/midi F07E7F08" + head + std::string(32, '2');
  for (int key = 0; key < 128; ++key) {
    hex += key == 1 ? "7F7F7F" : fmt::format("{:02X}{:02X}00", key / 2, key % 2 * 64);
  }
  return hex + "00F7\n";
}

TEST_F(Midi, ASingleNoteIsRetunedAsItSoundsOnlyInRealTime) {
  studio.send(watching("pitch") + bytes("90 45 7f"));
  studio.send("/midi F0 7F 7F 08 02 00 01 45 45 40 00 F7");
  EXPECT_EQ(after(""), 0.5);
  studio.send("/midi F0 7E 7F 08 07 00 00 02 45 47 00 00 46 50 20 00 F7");
  EXPECT_EQ(after(""), 0.5);
  EXPECT_EQ(after("80 45 00, 90 45 7f"), 2);
  EXPECT_EQ(after("80 45 00, 93 46 7f"), 11.25);
}

TEST_F(Midi, ABulkDumpFillsAProgramThatChannelsChoose) {
  studio.send(watching("key") + quarterToneDump("0105") + quarterToneDump("040207"));
  EXPECT_EQ(after("90 45 7f"), 69);
  EXPECT_EQ(after("80 45 00, b0 65 00, b0 64 03, b0 06 05, 90 45 7f"), 34.5);
  EXPECT_EQ(after("80 45 00, 90 01 7f, 91 45 7f"), 70);
  EXPECT_EQ(after("ff, b1 65 00, b1 64 04, b1 06 02, b1 64 03, b1 06 07, 91 45 7f"), 34.5);
}

TEST_F(Midi, ProgramZeroPlaysUnaskedUntilAResetOrANewScale) {
  studio.send(watching("key"));
  for (const char* undo : {"/midi F0 7E 7F 09 01 F7", "/midi/scale"}) {
    studio.send(quarterToneDump("0100"));
    EXPECT_EQ(after("90 44 7f"), 34);
    after("80 44 00");
    studio.send(undo);
    EXPECT_EQ(after("90 44 7f"), 68);
    after("80 44 00");
  }
}

TEST_F(Midi, OctaveTuningsMoveAPitchClassOnTheirChannels) {
  studio.send(watching("pitch"));
  const auto withA = [](const std::string& head, const std::string& plain, const std::string& a,
                        const std::string& tail) {
    std::string hex = "/midi F07E7F0901F7\n/midi " + head;
    for (int place = 0; place < 12; ++place) hex += place == 9 ? a : plain;
    return hex + tail;
  };
  const std::string name(32, '2');
  for (const auto& [lines, onFirst, onLast] :
       {std::tuple{withA("F07F7F0808000001", "40", "72", "F7"), 0.5, 0.0},
        {withA("F07E7F0809020000", "4000", "3000", "F7"), 0, -0.25},
        {withA("F07E7F08050000" + name, "40", "4A", "00F7"), 0.1, 0.1},
        {withA("F07E7F08060000" + name, "4000", "6000", "00F7"), 0.5, 0.5},
        {withA("F041104212401140", "40", "36", "79F7"), -0.1, 0},
        {withA("F043104C080F41", "40", "54", "F7"), 0, 0.2}}) {
    studio.send(lines);
    EXPECT_EQ(after("90 51 7f, 90 39 7f, 90 46 7f"), 1 + 2 * onFirst) << lines;
    EXPECT_EQ(after("b0 78 00, 9f 45 7f"), onLast) << lines;
  }
}

TEST(MidiTuner, KeepsOnlySoManyPrograms) {
  const midi::Channels channels;
  midi::Tuner tuner(channels);
  for (int program = 0; program < 128; ++program) {
    ASSERT_TRUE(tuner.retune(midi::sysex::KeyTuning{program, {{60, 61}}, false}));
  }
  EXPECT_FALSE(tuner.retune(midi::sysex::KeyTuning{128, {{60, 61}}, false}));
  EXPECT_TRUE(tuner.retune(midi::sysex::KeyTuning{0, {{60, 62}}, false}));
  EXPECT_EQ(tuner.pitchOf(0, 60), 62);
}

}  // namespace
}  // namespace polebank::test
