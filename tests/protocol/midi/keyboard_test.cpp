#include "protocol/midi/keyboard.h"

#include <gmock/gmock.h>

#include <cstdint>

namespace polebank::protocol::midi {
namespace {

class MidiKeyboard : public testing::Test {
 protected:
  static constexpr Key kKey{1, 0, 60};
  static constexpr Frame kSecond = 48'000;

  Holds press(double velocity = 1, Frame frame = 0, Key key = kKey) {
    keyboard.press({.id = ++id, .channel = key.channel, .key = key.number, .velocity = velocity},
                   key.port, frame);
    return keyboard.settle();
  }
  Holds lift(Frame frame = 0, Key key = kKey) {
    keyboard.lift(key, frame);
    return keyboard.settle();
  }
  Holds pedal(Cc which, std::uint8_t value) {
    keyboard.movePedal(Event::controller(0, which, value), 1);
    return keyboard.settle();
  }
  static Holds ended(std::uint64_t note) { return {{note, Hold::kNothing}}; }
  static Holds pedalled(std::uint64_t note) { return {{note, Hold::kPedal}}; }

  Zones zones;
  Format format;
  Keyboard keyboard{zones, format};
  std::uint64_t id = 0;
};

TEST_F(MidiKeyboard, AZonesPedalHoldsItsMembersAndNoOthers) {
  zones.set(Zones::kLowerMaster, 2);
  press(1, 0, {1, 1, 60});
  press(1, 0, {1, 3, 60});
  pedal(kSustain, 64);
  keyboard.liftKeys(kAllChannels);
  EXPECT_EQ(keyboard.settle(), (Holds{{1, Hold::kPedal}, {2, Hold::kNothing}}));
  EXPECT_EQ(pedal(kSustain, 63), ended(1));
}

TEST_F(MidiKeyboard, EachPortHasItsOwnKeys) {
  press();
  keyboard.releasePort(2);
  EXPECT_EQ(lift(0, {2, 0, 60}), Holds{});
  keyboard.releasePort(1);
  EXPECT_EQ(keyboard.settle(), ended(1));
}

TEST_F(MidiKeyboard, NoteOffsEndTheNotesOfAKeyInOrderEvenThoseThatWereCutOff) {
  for (int i = 0; i < 3; ++i) EXPECT_EQ(press(), Holds{});
  EXPECT_EQ(press(), ended(1));
  EXPECT_EQ(lift(), Holds{});
  for (const std::uint64_t note : {2, 3, 4}) EXPECT_EQ(lift(), ended(note));
  EXPECT_EQ(keyboard.nextDue(), kNever);
}

TEST_F(MidiKeyboard, AfterALostNoteOffTheNextStrokeClearsTheKey) {
  press();
  press(1, kSecond);
  EXPECT_EQ(lift(2 * kSecond), ended(1));
  ASSERT_EQ(keyboard.nextDue(), 3.5 * kSecond);
  keyboard.liftDue(keyboard.nextDue());
  EXPECT_EQ(keyboard.settle(), ended(2));
  press(1, 4 * kSecond);
  EXPECT_EQ(lift(5 * kSecond), ended(3));
}

TEST_F(MidiKeyboard, AShortOverlapIsTrustedForLongAndASongForGood) {
  press();
  press(1, kSecond);
  lift(kSecond + 48);
  EXPECT_EQ(keyboard.nextDue(), 31 * kSecond + 48);
  lift();
  const Key key{kSongPort, 0, 60};
  press(1, 0, key);
  press(1, kSecond, key);
  EXPECT_EQ(lift(2 * kSecond, key), ended(3));
  EXPECT_EQ(keyboard.nextDue(), kNever);
}

TEST_F(MidiKeyboard, ALoudNoteRingsOnUnderSoftOnesUntilOneIsAsLoud) {
  pedal(kSustain, 127);
  for (const double velocity : {0.9, 0.5, 0.4}) {
    EXPECT_EQ(press(velocity), Holds{});
    lift();
  }
  EXPECT_EQ(press(0.3), ended(3));
  lift();
  EXPECT_EQ(press(0.9), (Holds{{1, Hold::kNothing}, {2, Hold::kNothing}, {4, Hold::kNothing}}));
}

TEST_F(MidiKeyboard, SostenutoHoldsAKeyThatIsStruckAgain) {
  press();
  pedal(kSostenuto, 127);
  EXPECT_EQ(lift(), pedalled(1));
  EXPECT_EQ(press(), ended(1));
  EXPECT_EQ(lift(), pedalled(2));
  EXPECT_EQ(pedal(kSostenuto, 0), ended(2));
}

}  // namespace
}  // namespace polebank::protocol::midi
