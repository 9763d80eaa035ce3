#include <gmock/gmock.h>

#include "server/midi/midi_inbox.h"
#include "server/midi/midi_sources.h"

namespace polebank::test {
namespace {

using namespace server;
using protocol::midi::Event;
using Packet = std::vector<std::uint8_t>;
using MidiMessages = std::vector<MidiMessage>;

MidiMessages messagesIn(const std::vector<Packet>& packets) {
  MidiInboxes inboxes;
  const auto inbox = inboxes.add();
  for (const Packet& packet : packets) inbox->deliver(packet, 0);
  MidiMessages messages;
  for (const MidiArrival& arrival : inboxes.take()) messages.push_back(arrival.message);
  return messages;
}

TEST(MidiBytes, OnePacketMayHoldSeveralMessages) {
  EXPECT_TRUE((messagesIn({{0xb0, 101, 0, 0xb0, 100, 0, 6, 0xf8, 12, 0xc1, 5, 0xff}}) ==
               MidiMessages{Event{0xb0, 101, 0}, Event{0xb0, 100, 0}, Event{0xf8},
                            Event{0xb0, 6, 12}, Event{0xc1, 5}, Event{0xff}}));
}

TEST(MidiBytes, AMessageThatIsCutShortOrHasNoStatusIsDropped) {
  EXPECT_TRUE((messagesIn({{0x90, 30}, {0x30, 30, 100}, {0xf2, 1}, {0xfe}, {0x80, 60, 0}}) ==
               MidiMessages{Event{0x80, 60, 0}}));
}

TEST(MidiBytes, SystemExclusiveGoesOnAcrossPacketsAndSwallowsNoNoteOff) {
  EXPECT_TRUE((messagesIn({{0xf0, 0x7e, 0x7f}, {0xf8}, {9, 1, 0xf7}, {0xf0, 1}, {0x80, 60, 0}}) ==
               MidiMessages{Event{0xf8}, Sysex{0xf0, 0x7e, 0x7f, 9, 1, 0xf7}, Sysex{0xf0, 1},
                            Event{0x80, 60, 0}}));

  Sysex cut(protocol::midi::kMaxSysexBytes, 1);
  cut.front() = 0xf0;
  EXPECT_TRUE((messagesIn({{0xf0}, Packet(5'000, 1), {0xf7}}) == MidiMessages{cut}));
}

TEST(MidiBytes, TheClockAndItsTransportComeThrough) {
  EXPECT_TRUE(
      (messagesIn({{0xfc}, {0xf2, 1, 0xf8, 2, 3, 4}, {0xfb}, {0xf1, 5}, {0xf9, 0xfa}}) ==
       MidiMessages{Event{0xfc}, Event{0xf8}, Event{0xf2, 1, 2}, Event{0xfb}, Event{0xfa}}));
}

TEST(MidiBytes, AnOverflowLetsGoOfWhatThePortHolds) {
  const MidiMessages messages = messagesIn(std::vector(10'000, Packet{0xb0, 1, 1}));
  ASSERT_GT(messages.size(), 8'000U);
  EXPECT_TRUE(std::holds_alternative<LostTrack>(messages.back()));
}

TEST(MidiSources, OnAlsaHardwareIsKnownByItsClientNumber) {
  const AlsaSource keyboard = describeAlsaPort("Keystation 49:Keystation 49 MIDI 2 24:1");
  EXPECT_EQ(std::tuple(keyboard.isHardware, keyboard.client, keyboard.port),
            std::tuple(true, 24, 1));
  EXPECT_FALSE(describeAlsaPort("Midi Through:Midi Through Port-0 14:0").isHardware);
  EXPECT_FALSE(describeAlsaPort("VMPK Output:out 128:0").isHardware);
}

TEST(MidiSources, OnJackOnlyTheTwinsOfAlsasArePassedOver) {
  const std::vector taken{describeAlsaPort("Keystation 49:Keystation 49 MIDI 1 24:0")};
  for (const char* twin :
       {"Midi-Bridge:Keystation 49 3:(capture_0) Keystation 49 MIDI 1",
        "a2j:Keystation 49 [24] (capture): Keystation 49 MIDI 1", "system:midi_capture_1"}) {
    EXPECT_TRUE(isTwin({twin, true}, taken, {})) << twin;
    EXPECT_FALSE(isTwin({twin, true}, {}, {})) << twin;
  }
  EXPECT_FALSE(isTwin({"WIDI Jack Bluetooth:out", true}, taken, {}));
  EXPECT_FALSE(isTwin({"system:midi_capture_2", true}, taken, {"Keystation", "capture_2"}));
}

}  // namespace
}  // namespace polebank::test
