#include "protocol/midi/mapped_controls.h"

#include <gmock/gmock.h>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

/// Writes down every move of a map. Only channel 1 is mapped.
midi::Maps mapsThatLogTo(std::string& log) {
  return {[](int channel, const std::string&) { return channel == 0; },
          [](int, const midi::Movement&) {},
          [&log](int channel, const midi::Movement& movement) {
            if (channel == 0) log += fmt::format("{} {:.2};", movement.name, movement.position);
            return channel == 0;
          }};
}

TEST(MidiMappedControls, APadIsLetGoOnceAndOnlyIfItWasDown) {
  std::string log;
  midi::MappedControls controls(mapsThatLogTo(log));
  EXPECT_TRUE(controls.pressPad({1, 0, 36}, 0.5));
  EXPECT_FALSE(controls.pressPad({1, 1, 36}, 0.5));
  controls.liftPad({1, 0, 37});
  controls.liftPads([](midi::Key key) { return key.port == 1; });
  controls.liftPad({1, 0, 36});
  EXPECT_EQ(log, "note/36 0.5;note/36 0;");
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

TEST_F(Midi, ResettingControllersReturnsTheMappedOnesThatMoved) {
  studio.send(R"(
    /new /main/a vca in 5 gain 7
    /new /main/b vca gain 3
    /map /midi/any/cc/1 /main/a/in 2 10
    /map /midi/1/cc/11 /main/a/gain 0 1
    /map /midi/1/cc/20 /main/b/in 0 1
    /map /midi/1/bend /main/b/gain -1 1)");
  after("b0 01 7f, b0 14 7f, e0 00 00, b1 79 00");
  EXPECT_EQ(get("/main/a/in"), 10);
  after("b0 79 00");
  EXPECT_EQ(get("/main/a/in"), 2);
  EXPECT_EQ(get("/main/a/gain"), 7);
  EXPECT_EQ(get("/main/b/in"), 1);
  EXPECT_NEAR(get("/main/b/gain"), 0, 1e-4);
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

TEST_F(Midi, AResetIsNeitherLearnedNorPressesAButton) {
  studio.send("/new /main/k control\n/map /midi/1/cc/11 send /main/k 1");
  after("b0 0b 00");
  studio.send("/learn /main/k");
  after("b0 79 00");
  EXPECT_EQ(get("/main/k"), 0);
  EXPECT_THAT(studio.router().dump(), testing::Not(HasSubstr("cc/11 /main/k")));
}

}  // namespace
}  // namespace polebank::test
