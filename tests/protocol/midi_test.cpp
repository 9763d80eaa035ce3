#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>
#include <sstream>

#include "protocol/midi/midi_event.h"
#include "tests/support/measure.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {
namespace {

using namespace protocol;

using testing::HasSubstr;

/// While its gate is open, each voice of /i holds a hundredth of one of its note's outputs.
std::string watching(const std::string& output, const std::string& name = "i",
                     const std::string& side = "left") {
  return fmt::format(R"(
    /new /{0} instrument
    /new /{0}/amp vca gain 0
    /connect /{0}/note/{1} /{0}/amp 0.01
    /connect /{0}/note/gate /{0}/amp/gain
    /connect /{0}/amp /{0}/out/{2}
  )",
                     name, output, side);
}

/// "90 45 7f, 80 45 00" as lines of /midi.
std::string bytes(const std::string& hex) {
  std::string lines = "/midi";
  std::istringstream words(hex);
  for (std::string word; words >> word;) {
    lines +=
        fmt::format(" {}{}", std::stoi(word, nullptr, 16), word.ends_with(',') ? "\n/midi" : "");
  }
  return lines + "\n";
}

class Midi : public testing::Test {
 protected:
  /// The sum over the voices of what is being watched, once `hex` has been played.
  double after(const std::string& hex) {
    if (!hex.empty()) studio.send(bytes(hex));
    last = studio.play(2'000);
    return std::round(last.left().back() * 1e5) / 1e3;
  }

  double get(const char* path) {
    return studio.engine().controller().patch().settable(Path(path)).value().target();
  }

  Studio studio;
  Take last;
};

TEST_F(Midi, VelocityIsScaledAndZeroIsOff) {
  studio.send(watching("velocity"));
  EXPECT_EQ(after("90 3c 7f"), 1);
  EXPECT_EQ(after("9f 3c 40"), 1.504);
  EXPECT_EQ(after("90 3c 00"), 0.504);
  EXPECT_EQ(after("9f 3c 7f, 9f 3c 7f"), 1);  // struck again, not doubled
  EXPECT_EQ(after("8f 3c 40"), 0);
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

TEST_F(Midi, RoutesGoByChannelAndKey) {
  studio.send(watching("key") + watching("key", "j", "right") +
              "/midi/route /i 2 0 3\n/midi/route /j 0 2 127\n/midi/route /j 2");
  EXPECT_EQ(after("90 01 7f, 91 02 7f, 91 04 7f, 90 08 7f"), 2);
  EXPECT_NEAR(last.right().back(), 0.14, 1e-6);
  studio.send("/midi/unroute");
  EXPECT_EQ(after("81 02 00, 91 03 7f"), 0);  // a held note still ends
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

TEST_F(Midi, AnMpeNoteHasItsOwnTimbre) {
  studio.send(watching("timbre") + "/midi/mpe 0 3");
  EXPECT_EQ(after("be 4a 7f, 9e 3c 7f, 9d 3c 7f"), 1);
  EXPECT_EQ(after("bd 4a 7f"), 2);
  EXPECT_EQ(after("bf 7b 00"), 0);
}

TEST_F(Midi, LegatoGlidesOneVoiceAndFallsBackOnTheKeyStillDown) {
  studio.send(watching("key") + "/midi/voicing /i mode legato glide 0.025");
  EXPECT_EQ(after("90 0a 7f"), 10);
  after("90 16 7f");
  EXPECT_LT(
      largestError(last.left(), [](int n) { return 0.10 + 0.12 * std::min(n, 1'200) / 1'200; }),
      1e-6);
  EXPECT_EQ(after("90 1e 7f, 80 16 00, 80 1e 00"), 10);
  EXPECT_EQ(studio.voices(), 1);
  EXPECT_EQ(after("80 0a 00"), 0);
  after("90 28 7f");
  EXPECT_NEAR(last.left()[0], 0.40, 1e-6);  // no key was down, so it does not glide
}

TEST_F(Midi, MonoStartsEachNoteAfreshAndGlidesFromTheLast) {
  studio.send(watching("key") +
              "/new /i/age adsr gate 1 attack 1\n/connect /i/age /i/out/right\n/midi/voicing /i "
              "mode mono glide 0.025");
  after("90 0a 7f");
  after("90 16 7f");
  EXPECT_NEAR(last.left()[600], 0.16, 1e-6);
  EXPECT_NEAR(last.right().back(), 2'000 / 48'000.0, 1e-5);
  EXPECT_EQ(after("80 16 00"), 10);
  EXPECT_EQ(studio.voices(), 1);
}

TEST_F(Midi, UnisonDetunesAndSpreadsAtEqualPower) {
  studio.send(R"(
    /new /i instrument
    /new /i/osc sine amp 0.5
    /connect /i/note/pitch /i/osc/pitch
    /connect /i/osc /i/out
    /midi/voicing /i unison 3 detune 2 spread 1
  )" + bytes("90 45 7f"));
  const Take take = studio.play(Spectrum::kFrames);
  const Spectrum left(take.left(), 48'000);
  const double level = 0.5 / std::numbers::sqrt3;
  EXPECT_NEAR(left.amplitudeAt(440 * std::exp2(-2.0 / 12)), level, 1e-4);
  EXPECT_NEAR(left.amplitudeAt(440), level * std::sqrt(0.5), 1e-4);
  EXPECT_NEAR(left.amplitudeAt(440 * std::exp2(2.0 / 12)), 0, 1e-4);
  EXPECT_NEAR(Spectrum(take.right(), 48'000).amplitudeAt(440 * std::exp2(2.0 / 12)), level, 1e-4);
}

TEST_F(Midi, ControllersOfSevenAndFourteenBitsAndNrpnsDriveMaps) {
  studio.send(
      "/new /main/a vca\n/map /midi/2/cc/1 /main/a/in 0 16383\n/map /midi/any/nrpn/130 "
      "/main/a/gain 0 16383");
  for (const auto& [hex, value] : {std::pair{"b1 01 7f", 16'383},
                                   {"b0 01 00", 16'383},
                                   {"b1 01 01, b1 21 05", 133},
                                   {"b1 21 06", 134},
                                   {"b1 01 02", 256}}) {
    after(hex);
    EXPECT_NEAR(get("/main/a/in"), value, 1e-6) << hex;
  }
  for (const auto& [hex, value] : {std::pair{"b5 63 01, b5 62 02, b5 06 7f", 16'383},
                                   {"b5 06 02, b5 26 03", 259},
                                   {"b5 60 00", 260}}) {
    after(hex);
    EXPECT_NEAR(get("/main/a/gain"), value, 1e-6) << hex;
  }
}

TEST_F(Midi, ASweptKnobMakesNoZipperNoise) {
  studio.send(
      "/new /main/s sine freq 1000 amp 0\n/connect /main/s /main/out/left\n/map /midi/1/cc/20 "
      "/main/s/amp");
  for (int step = 0; step < 128; ++step) {
    studio.send(fmt::format("@{} /midi 176 20 {}", step * 0.008, step));
  }
  // Steps of 1/127 at 125 Hz would put side bands at 1 / (127 pi 2), or -58 dB.
  EXPECT_LT(decibels(Spectrum(studio.play(40'000).left(), 48'000).amplitudeAt(1'125)), -85);
}

TEST_F(Midi, LearnPassesOverPlayingAndTakesTheKnob) {
  studio.send("/new /main/k control\n/learn /main/k");
  after("92 3c 7f, d2 10, b2 40 7f, b2 00 01, b2 15 7f, b2 16 00");
  studio.send("/learn /panic");
  after("82 3c 00, 99 24 7f");
  EXPECT_THAT(
      studio.router().dump(),
      testing::EndsWith("/map /midi/10/note/36 send /panic\n/map /midi/3/cc/21 /main/k 0 1 lin\n"));
  EXPECT_EQ(get("/main/k"), 1);
}

TEST_F(Midi, AProgramChangeOrAPadLoadsAPatchAndLeavesOtherInstrumentsAlone) {
  const std::string playing = exampleVoice(2) + "/lead/out/pan -1\n/note /lead 50 1\n";
  studio.send(playing + R"(
    /midi/route /keys
    /keys/out/pan 1
    /map /midi/1/program/5 /free /keys 0.05
    /map /midi/1/program/5 /new /keys instrument preset bass
    /map /midi/1/program/5 send /keys/out/channel 1
    /map /midi/1/program/5 send /keys/out/pan -1
    /map /midi/1/note/36 /midi/select /kick
    /map /midi/1/note/36 send /kick/out/pan 1
    @0.1 /midi 192 5
    @0.2 /midi 144 45 127
    @0.3 /midi 144 36 127
    @0.4 /midi 144 45 127)");
  const Take take = studio.playSeconds(0.6);
  EXPECT_LT(largestDifference(take.left(), render(playing, 28'800).left()), 1e-7);
  EXPECT_NEAR(firstAbove(take.right(), 1e-4), 9'600, 30);
  EXPECT_THAT(
      studio.router().dump(),
      testing::AllOf(HasSubstr("/keys/sub pulse"), HasSubstr("\n/midi/route /kick 0 0 127\n/map")));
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
      "/midi/voicing /i mode mono glide 0.1 unison 2 detune 0 spread 0\n/midi/mpe 4 5\n"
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

std::string randomMessage(std::mt19937& random) {
  const std::array channels{0U, 1U, 2U, 15U};
  const std::array controllers{64U, 64U, 64U, 66U, 66U, 6U, 7U, 74U, 100U, 101U, 120U, 121U, 123U};
  const auto channel = channels.at(random() % 4);
  const auto key = 60 + random() % 5;
  const auto value = random() % 3 == 0 ? 0 : random() % 128;
  switch (random() % 24) {
    case 0:
      return fmt::format("/midi/voicing /lead mode {} unison {} glide 0.01",
                         std::array{"poly", "mono", "legato"}.at(key % 3), 1 + value % 3);
    case 1: return fmt::format("/midi/mpe {}", value % 3);
    case 2:
      return fmt::format("/midi/{} /lead {}", value % 2 == 0 ? "route" : "select", channel + 1);
    case 3: return fmt::format("/map /midi/any/note/{} /lead 50", key);
    case 4: return "/unmap";
    case 5: return fmt::format("/midi {} 0 {}", 0xe0 + channel, value);
    default: break;
  }
  if (random() % 3 == 0) {
    return fmt::format("/midi {} {} {}", 0xb0 + channel,
                       controllers.at(random() % controllers.size()), value);
  }
  return fmt::format("/midi {} {} {}", (random() % 4 == 0 ? 0x80 : 0x90) + channel, key, value);
}

TEST(MidiProperty, NothingSoundsOnceEveryKeyAndPedalIsUp) {
  int mostVoices = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    std::mt19937 random(seed);
    Studio studio({.rate = 8'000});
    studio.send(exampleVoice(6, 0.02) + "/lead/env/release 0.01");
    for (int i = 0; i < 150; ++i) {
      studio.send(randomMessage(random));
      if (random() % 4 == 0) studio.play(random() % 100);
      mostVoices = std::max(mostVoices, studio.voices());
    }
    std::vector<std::string> ups;
    for (const int channel : {0, 1, 2, 15}) {
      for (const int pedal : {64, 66}) {
        ups.push_back(fmt::format("/midi {} {} 0", 0xb0 + channel, pedal));
      }
      for (int key = 60; key < 65; ++key) {
        ups.push_back(fmt::format("/midi {} {} 0", 0x80 + channel, key));
      }
    }
    std::shuffle(ups.begin(), ups.end(), random);
    for (const std::string& line : ups) studio.send(line);
    studio.playSeconds(0.3);
    ASSERT_EQ(studio.voices(), 0) << "seed " << seed;
  }
  EXPECT_GE(mostVoices, 6);
}

TEST(LiveMidi, PlaysAtAConstantLatencyNotRoundedToTheBlock) {
  SimulatedServer server(gateProbe(4));
  for (const int phase : {0, 1, 100, 255}) {
    server.runFor(0.1);
    // The device has just been given the block before `now`, and the message comes during it.
    const auto arrival =
        static_cast<int>(std::lround(server.now() * 48'000)) - SimulatedServer::kBlock + phase;
    server.dispatcher().receiveMidi(midi::Event{0x90, 60, 127}, 1, arrival / 48'000.0);
    server.runFor(0.05);
    EXPECT_EQ(firstAbove(server.take().left(), 0, arrival) - arrival, SimulatedServer::kBlock + 96)
        << phase;
    server.dispatcher().receiveMidi(std::nullopt, 1, server.now());
  }
  EXPECT_EQ(server.stat("late"), 0);
}

}  // namespace
}  // namespace polebank::test
