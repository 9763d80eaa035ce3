#include "protocol/midi/sysex.h"

#include <gmock/gmock.h>

#include <random>
#include <string>
#include <vector>

#include "protocol/midi/receiver.h"
#include "tests/protocol/midi/midi_studio.h"

namespace polebank::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

constexpr const char* kGmOn = "/midi F0 7E 7F 09 01 F7\n";
constexpr const char* kGm2On = "/midi F0 7E 10 09 03 F7\n";
constexpr const char* kGsReset = "/midi F0 41 10 42 12 40 00 7F 00 41 F7\n";
constexpr const char* kXgOn = "/midi F0 43 10 4C 00 00 7E 00 F7\n";

TEST_F(Midi, EveryResetEndsTheNotesAndUndoesWhatTheLastSongLeft) {
  studio.send(watching("pitch"));
  for (const char* reset : {kGmOn, kGm2On, kGsReset, kXgOn, "/midi F04110421200007F0001F7",
                            "/midi F0 43 10 4C 00 00 7F 00 F7"}) {
    studio.send("/midi F0 7F 7F 04 04 00 47 F7");
    EXPECT_EQ(after("e0 7f 7f, b0 40 7f, 90 46 7f"), 10);
    after("b0 07 10");
    studio.send(reset);
    EXPECT_EQ(after(""), 0) << reset;
    EXPECT_EQ(after("90 46 7f"), 1) << reset;
    EXPECT_EQ(after("80 46 00"), 0) << reset;
  }
}

TEST_F(Midi, ASongsResetLeavesThePatchsZonesAndScale) {
  studio.send(watching("pitch") + "/midi/mpe 3\n/midi/scale 200\n" + kGsReset);
  EXPECT_EQ(after("e1 00 00, 91 3d 7f"), 62 - 69 - 48);
}

TEST_F(Midi, MasterTuningMovesSoundingNotesInEveryDialect) {
  studio.send(watching("pitch") + bytes("90 45 7f"));
  for (const auto& [hex, semitones] : {std::pair{"F0 7F 7F 04 04 00 47 F7", 7.0},
                                       {"F0 7F 7F 04 03 00 20 F7", 6.5},
                                       {"F0 41 10 42 12 40 00 05 3E 7D F7", -2.5},
                                       {"F0 41 10 42 12 40 00 00 00 04 06 04 32 F7", -1.9},
                                       {"F0 43 10 4C 00 00 06 4C F7", 12.1},
                                       {"F0 43 10 4C 00 00 00 00 03 09 0C F7", 11.9}}) {
    studio.send(fmt::format("/midi {}", hex));
    EXPECT_EQ(after(""), semitones) << hex;
  }
}

TEST_F(Midi, MasterVolumeIsSquaredAndCountsOnceInAZone) {
  studio.send(watching("gate") + "/midi/mpe 3\n" + bytes("91 45 7f"));
  for (const auto& [hex, volume] : {std::pair{"F0 7F 7F 04 01 00 40 F7", 64.0},
                                    {"F0 7F 7F 04 01 00 7F F7", 127},
                                    {"F0 41 10 42 12 40 00 04 20 1C F7", 32},
                                    {"F0 43 10 4C 00 00 04 60 F7", 96}}) {
    studio.send(fmt::format("/midi {}", hex));
    EXPECT_NEAR(after(""), volume * volume / 127 / 127, 1e-3) << hex;
  }
}

TEST_F(Midi, SongsChooseTheirDrumParts) {
  studio.send(watching("key") + watching("gate", "drums"));
  const auto isDrums = [&](const std::string& lines, int channel) {
    studio.send(lines + fmt::format("\n/midi {} 40 127", 0x8f + channel));
    return after("") == 1;
  };
  const std::string gs = kGsReset;
  const std::string xg = kXgOn;
  EXPECT_TRUE(isDrums(gs, 10));
  EXPECT_FALSE(isDrums(gs, 11));
  EXPECT_TRUE(isDrums(gs + "/midi F0 41 10 42 12 40 1A 15 01 10 F7", 11));
  EXPECT_TRUE(isDrums(gs + "/midi F0 41 10 42 12 40 11 15 02 18 F7", 1));
  EXPECT_FALSE(isDrums(gs + "/midi F0 41 10 42 12 40 10 15 00 1B F7", 10));
  EXPECT_FALSE(isDrums(gs + bytes("b2 00 7f, c2 00"), 3));
  EXPECT_TRUE(isDrums(xg + "/midi F0 43 10 4C 08 08 07 02 F7", 9));
  EXPECT_TRUE(isDrums(xg + bytes("b2 00 7f, c2 00"), 3));
  EXPECT_FALSE(isDrums(xg + bytes("b2 00 7f"), 3));
  EXPECT_TRUE(isDrums(kGm2On + bytes("ba 00 78, ca 00"), 11));
  EXPECT_FALSE(isDrums(kGm2On + bytes("b9 00 79, c9 00"), 10));
  EXPECT_TRUE(isDrums(
      gs + "/midi/route /i 1\n/midi/route /drums 10\n/midi F0 41 10 42 12 40 1A 15 01 10 F7", 11));
}

TEST_F(Midi, SystemExclusiveComesAsNumbersTextOrABlob) {
  studio.send(watching("pitch") + bytes("90 45 7f"));
  const std::vector<Message> messages{
      {"/midi", {240.0F, 127.0F, 127.0F, 4.0F, 4.0F, 0.0F, 65.0F, 247.0F}},
      {"/midi", {"f0 7f 7f 04 04 00 42 f7"}},
      {"/sysex", {"F07F7F04040043F7"}},
      {"/midi", {OtherArgument{'b', {"\xf0\x7f\x7f\4\4\0\x44\xf7", 8}}}}};
  int semitones = 0;
  for (const Message& message : messages) {
    studio.router().carryOut(message);
    EXPECT_EQ(after(""), ++semitones);
  }
  EXPECT_THAT(studio.refusalOf("/midi F0 7G F7"), HasSubstr("two hexadecimal digits, unlike '7G'"));
  EXPECT_THAT(studio.refusalOf("/midi 240 300 247"), HasSubstr("DATA must be from 0 to 255"));
  EXPECT_THAT(studio.refusalOf("/map /b /midi F0 7E 7F 09 01 F7"), HasSubstr("cannot send"));
}

TEST(MidiSysex, EachKindThatIsIgnoredIsNamedOnce) {
  Engine engine({});
  std::vector<std::string> warnings;
  native::Tempo tempo(engine.controller());
  midi::Receiver receiver(engine.controller(), tempo, {},
                          [&](const std::string& text) { warnings.push_back(text); });
  const std::string tooLong = "F0" + std::string(2 * midi::kMaxSysexBytes, '0') + "F7";
  for (const char* hex :
       {"F0 41 10 42 12 40 01 30 04 0B F7", "F0 41 10 42 12 40 01 38 02 05 F7",
        "F0 41 10 42 12 40 00 7F 00 40 F7", "F0 43 10 4C 02 01 00 01 00 F7", "F0 00 20 29 02 F7",
        "F0 7E 7F 06 01 F7", "F0 7F 7F 08 02 00 02 45 45 00 00 F7", "F0 7E 7F 09 01",
        tooLong.c_str(), "F0 7E 7F 09 01 F7"}) {
    receiver.carryOut({"/midi", {hex}});
  }
  EXPECT_THAT(
      warnings,
      testing::ElementsAre(
          testing::AllOf(HasSubstr("F0 41 10 42 12 40 01 30"), HasSubstr("GS set")),
          HasSubstr("checksum"), HasSubstr("XG setting"), HasSubstr("another instrument"),
          HasSubstr("universal"), HasSubstr("wrong length"), HasSubstr("lacks its closing F7")));
}

TEST(MidiSysex, AnyBytesAfterAKnownBeginningAreAnswered) {
  const std::vector<std::vector<std::uint8_t>> heads{{0xf0},
                                                     {0xf0, 0x7e, 0, 8},
                                                     {0xf0, 0x7f, 0},
                                                     {0xf0, 0x41, 0, 0x42, 0x12, 0x40},
                                                     {0xf0, 0x43, 0x10, 0x4c}};
  std::mt19937 random(1);
  for (int i = 0; i < 20'000; ++i) {
    std::vector<std::uint8_t> message = heads.at(random() % heads.size());
    for (auto left = random() % 48; left > 0; --left) {
      message.push_back(random() % (random() % 2 == 0 ? 10 : 128));
    }
    message.push_back(0xf7);
    ASSERT_FALSE(midi::sysex::decode(message).empty());
  }
}

}  // namespace
}  // namespace polebank::test
