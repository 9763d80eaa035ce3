#include <gmock/gmock.h>

#include <cmath>

#include "engine/refusal.h"
#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

TEST_F(Midi, VelocityIsScaledAndZeroIsOff) {
  studio.send(watching("velocity"));
  EXPECT_EQ(after("90 3c 7f"), 1);
  EXPECT_EQ(after("9f 3c 40"), 1.504);
  EXPECT_EQ(after("90 3c 00"), 0.504);
  EXPECT_EQ(after("8f 3c 40"), 0);
}

TEST_F(Midi, ANoteThatBeginsBeforeTheLastOfItsKeyEndsLastsToItsOwnNoteOff) {
  studio.send(watching("velocity"));
  after("90 3c 40");
  EXPECT_EQ(after("90 3c 7f, 80 3c 00"), 1);
  studio.playSeconds(2);
  EXPECT_EQ(after("b0 01 00"), 1);
  EXPECT_EQ(after("80 3c 00"), 0);
}

TEST(MidiKeys, ALostNoteOffHangsNothingForGood) {
  const Samples out = playFiles(
      {{"a.pole", gateProbe(4) + "/midi 144 60 127\n@0.1 /midi 144 60 127\n@0.2 /midi 128 60 0"}},
      90'000);
  EXPECT_EQ(largestError(Sound(out).subspan(9'600), [](int n) { return n < 72'000; }), 0);
}

TEST_F(Midi, ArgumentsAreTakenInOscsOrderOrTouchOscs) {
  studio.send(watching("key") + "/new /main/k control\n/map /midi/2/program/5 send /main/k 1");
  for (const auto& [argument, sum] : {std::pair{"\1\x64\x28\x90", 40},
                                      {"\1\x90\x02\x64", 42},
                                      {"\1\x40\x28\x80", 2},
                                      {"\1\0\5\xc1", 2}}) {
    studio.router().carryOut({"/midi", {OtherArgument{'m', {argument, 4}}}});
    EXPECT_EQ(after(""), sum);
  }
  EXPECT_EQ(get("/main/k"), 1);
  const Message noStatus{"/midi", {OtherArgument{'m', "\1\2\3\4"}}};
  EXPECT_THAT([&] { studio.router().carryOut(noStatus); },
              testing::ThrowsMessage<Refusal>(HasSubstr("a status from 128 up")));
}

TEST_F(Midi, SustainHoldsAllAndSostenutoOnlyWhatWasDown) {
  studio.send(watching("key"));
  EXPECT_EQ(after("90 01 7f, b0 40 7f, 80 01 00, 90 02 7f, 80 02 00, 91 04 7f, 81 04 00"), 3);
  EXPECT_EQ(after("90 08 7f, b0 42 7f, b0 40 00"), 8);
  EXPECT_EQ(after("80 08 00, 90 10 7f, b0 42 7f, 80 10 00"), 8);
  EXPECT_EQ(after("b0 42 00"), 0);
}

TEST_F(Midi, BendFollowsItsRangeAndOnlyItsChannel) {
  studio.send(watching("pitch"));
  EXPECT_EQ(after("90 45 7f, 91 45 7f, e0 7f 7f"), 2);
  EXPECT_LT(largestStep(last.left()), 1e-4);
  EXPECT_EQ(after("b0 65 00, b0 64 00, b0 06 0c, b0 26 32, e0 00 00"), -12.5);
  EXPECT_EQ(after("b0 65 7f, b0 64 7f, b0 06 01, e0 00 20"), -6.25);
  EXPECT_EQ(after("90 46 7f"), -11.5);
  EXPECT_EQ(after("b0 79 00"), 1);
}

TEST_F(Midi, PressureIsPerChannelAndPerKey) {
  studio.send(watching("pressure"));
  EXPECT_EQ(after("90 3c 7f, 90 3e 7f, a0 3e 7f"), 1);
  EXPECT_EQ(after("a0 3e 00, d0 7f"), 2);
  EXPECT_EQ(after("a0 3c 7f, b0 79 00"), 0);
}

TEST_F(Midi, VolumeExpressionAndPanActUnlessTheyAreMapped) {
  studio.send(watching("gate", "i", "in") + "/new /main/k control");
  EXPECT_EQ(after("b0 0a 00, 90 3c 7f"), 1);
  EXPECT_EQ(after("b0 07 40, b0 0a 40"),
            std::round(1e3 * std::pow(64.0 / 127, 2) * std::sqrt(0.5)) / 1e3);
  studio.send("/map /midi/1/cc/11 /main/k");
  EXPECT_EQ(after("b0 07 7f, b0 0a 00, b0 0b 00"), 1);
}

TEST_F(Midi, TheModeMessagesEndNotesAsTheStandardSays) {
  studio.send(watching("key"));
  EXPECT_EQ(after("90 01 7f, 91 02 7f, 92 04 7f, 93 08 7f, b1 40 7f, b2 40 7f, b0 7b 00, b1 7b 00"),
            14);
  EXPECT_EQ(after("b1 79 00"), 12);
  EXPECT_EQ(after("b2 78 00"), 8);
  EXPECT_EQ(after("ff"), 0);
}

TEST_F(Midi, AnMpeZoneGivesEachNoteItsOwnBendOnTopOfTheMasters) {
  studio.send(watching("pitch") + "/midi/route /i 1\n/i/amp/gain 0.5");
  after("b0 65 00, b0 64 06, b0 06 07");
  EXPECT_EQ(after("e1 00 30, 91 45 7f, 92 45 7f, 98 46 7f") / 1.5, -12);
  EXPECT_EQ(after("e0 7f 7f") / 1.5, -12 + 2 + 2);
  EXPECT_EQ(after("b2 65 00, b2 64 00, b2 06 18") / 1.5, -6 + 2 + 2);
  EXPECT_EQ(after("b0 40 7f, 81 45 00, 82 45 00") / 1.5, -2);
  EXPECT_EQ(after("b0 40 00, e1 00 00") / 0.5,
            -2);  // released, they no longer follow their channels
}

TEST_F(Midi, APedalledMpeNoteDoesNotFollowItsChannelsNextNote) {
  studio.send(watching("pitch") + "/midi/mpe 15");
  EXPECT_EQ(after("b0 40 7f, 91 45 7f, e1 00 3c, 81 45 00"), -3);
  EXPECT_EQ(after("e1 00 40, 91 51 7f, e1 00 38"), -3 + 12 - 6);
  EXPECT_EQ(after("e0 00 00"), -5 + 4);
}

TEST_F(Midi, AnMpeNoteHasItsOwnTimbre) {
  studio.send(watching("timbre") + "/midi/mpe 0 3");
  EXPECT_EQ(after("be 4a 7f, 9e 3c 7f, 9d 3c 7f"), 1);
  EXPECT_EQ(after("bd 4a 7f"), 2);
  EXPECT_EQ(after("bf 7b 00"), 0);
}

TEST_F(Midi, APortThatGoesLetsGoOfItsOwnKeysPedalsAndPads) {
  studio.send(watching("key") + "/map /midi/1/note/100 /i 16");
  midi::Receiver& receiver = studio.router().midi();
  for (const midi::Event event : {midi::Event{0x90, 1, 127},
                                  {0xb0, 64, 127},
                                  {0x90, 2, 127},
                                  {0x80, 2, 0},
                                  {0x90, 100, 127}}) {
    receiver.receive(event, 1);
  }
  receiver.receive({0x90, 4, 127}, 2);
  EXPECT_EQ(after(""), 23);
  studio.engine().controller().seek(studio.engine().nextFrame());
  receiver.releasePort(1);
  EXPECT_EQ(after(""), 4);
}

TEST_F(Midi, ItsSettingsAreCheckedAndDumped) {
  const std::string patch =
      "/new /i instrument voices 16\n/midi/route /i 3 10 20\n"
      "/midi/voicing /i mode mono glide 0.1 unison 2 detune 0 spread 0 retrigger level "
      "velocity follow notes all\n/midi/mpe 4 5\n"
      "/midi/scale 700 1200\n/midi/keymap 2 0 127 60 60 300 2 0 x\n";
  studio.send(patch);
  const std::vector<std::pair<const char*, const char*>> cases{
      {"/midi/rout /i", "did you mean '/midi/route'?"},
      {"/midi/route /bas", "did you mean 'bass'?"},
      {"/midi/route /bass 17", "CHANNEL must be from 0 to 16"},
      {"/midi/route /i 1 60 50", "HIGHEST must be from 60"},
      {"/midi/route /main", "always on"},
      {"/midi/unroute /i 4", "no such route"},
      {"/midi/voicing /i glide 1 mode legatto", "did you mean 'legato'?"},
      {"/midi/voicing /pad unison 99", "from 1 to 16"},
      {"/midi/mpe 10 10", "UPPER must be from 0 to 4"},
      {"/midi/keymap 2 0 127 60 61 300 2 0 x", "reference key 61 has no degree"},
      {"/midi 144 60", "DATA is missing"},
      {"/midi 60 60", "STATUS must be from 128"},
      {"/map /midi/0/cc/1 /i/out/pan", "MIDI sends no"},
      {"/map /midi/1/cc/1 /midi 176 1 1", "a button cannot send"}};
  for (const auto& [line, reason] : cases) EXPECT_THAT(studio.refusalOf(line), HasSubstr(reason));
  EXPECT_EQ(studio.router().dump(), patch);
}

TEST(LiveMidi, PlaysAtAConstantLatencyNotRoundedToTheBlock) {
  SimulatedServer server(gateProbe(4));
  for (const int phase : {0, 1, 100, 255}) {
    server.runFor(0.1);
    // The device has just been given the block before `now`, and the message comes during it.
    const auto arrival =
        static_cast<int>(std::lround(server.now() * 48'000)) - SimulatedServer::kBlock + phase;
    server.dispatcher().receiveMidi({arrival / 48'000.0, 1, midi::Event{0x90, 60, 127}});
    server.runFor(0.05);
    EXPECT_EQ(firstAbove(server.take().left(), 0, arrival) - arrival, SimulatedServer::kBlock + 96)
        << phase;
    server.dispatcher().receiveMidi({server.now(), 1, server::LostTrack{}});
  }
  EXPECT_EQ(server.stat("late"), 0);
}

}  // namespace
}  // namespace polebank::test
