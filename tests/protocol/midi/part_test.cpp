#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <numeric>

#include "tests/protocol/midi/midi_studio.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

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

TEST_F(Midi, StealingTakesPedalledNotesBeforeTheKeyUnderAFinger) {
  studio.send(gateProbe(4) + bytes("90 24 01, b0 40 7f"));
  for (int key = 60; key < 70; ++key) after(fmt::format("90 {0:x} 10, 80 {0:x} 00", key));
  after("b0 40 00");
  EXPECT_NEAR(last.left().back(), 1.0 / 127, 1e-6);
}

TEST_F(Midi, UnderThePedalOneVoiceReturnsToTheKeyThatIsDownAndThenStays) {
  studio.send(watching("key"));
  for (const char* mode : {"legato", "mono"}) {
    studio.send(fmt::format("/midi/voicing /i mode {}", mode));
    EXPECT_EQ(after("b0 40 7f, 90 3c 7f, 90 43 7f"), 67);
    EXPECT_EQ(after("80 43 00"), 60);
    EXPECT_EQ(after("80 3c 00"), 60);
    EXPECT_EQ(after("b0 40 00"), 0);
  }
}

/// The left channel is an envelope that takes 4,800 frames to attack, and as long to release.
std::string slowEnvelope(const std::string& voicing) {
  return R"(
    /new /i instrument
    /new /i/env adsr attack 0.1 decay 0.001 sustain 0.5 release 0.1
    /connect /i/note/gate /i/env/gate
    /connect /i/env /i/out/left
    /midi/voicing /i )" +
         voicing + "\n";
}

TEST_F(Midi, MonoCanRetriggerFromTheLevelOfAHeldOrAReleasedNote) {
  studio.send(slowEnvelope("mode mono retrigger level") + bytes("90 39 7f"));
  studio.play(10'000);
  after("90 3b 7f");
  EXPECT_LT(largestError(last.left(), [](int n) { return 0.5 + 0.5 * n / 4'800; }), 1e-3);
  after("80 39 00, 80 3b 00");
  const double level = last.left().back();
  ASSERT_GT(level, 0.1);
  after("90 3c 7f");
  EXPECT_LT(largestError(last.left(), [&](int n) { return level + (1 - level) * n / 4'800; }),
            1e-3);
  EXPECT_EQ(studio.voices(), 1);
}

TEST_F(Midi, ARetriggerOfAVoiceThatHasJustDiedIsAnOrdinaryNote) {
  studio.send(slowEnvelope("mode mono retrigger level") +
              "/midi 144 57 127\n@0.01 /midi 128 57 0\n@0.5 /midi 144 59 127");
  studio.play(24'000);
  EXPECT_NEAR(studio.play(2'400).left().back(), 0.5, 1e-3);
}

TEST_F(Midi, LegatoAttacksAgainOnlyWhenTheSoundingKeyIsStruck) {
  studio.send(slowEnvelope("mode legato retrigger level") + bytes("b0 40 7f, 90 39 7f, 80 39 00"));
  studio.play(10'000);
  EXPECT_EQ(after("90 3b 7f, 80 3b 00"), 50);
  EXPECT_NEAR(after("90 3b 7f"), 50 + 50.0 * 2'000 / 4'800, 0.1);
}

TEST_F(Midi, LegatoFollowsVelocityOnRequestAndWithoutAClick) {
  studio.send(watching("velocity") + "/midi/voicing /i mode legato");
  after("90 24 28");
  EXPECT_EQ(after("90 30 7f"), 0.315);
  studio.send("/midi/voicing /i velocity follow");
  EXPECT_EQ(after("90 32 7f"), 1);
  EXPECT_LT(largestStep(last.left()), 0.01 / 200);
  EXPECT_EQ(after("80 30 00, 80 32 00"), 0.315);
}

TEST_F(Midi, MonoFallsBackWhenItsNotesChannelIsSilenced) {
  studio.send(watching("key") + "/midi/voicing /i mode mono");
  EXPECT_EQ(after("90 0a 7f, 91 14 7f"), 20);
  EXPECT_EQ(after("b1 78 00"), 10);
}

TEST_F(Midi, TheModulationWheelReachesEachVoiceOfItsChannelSmoothly) {
  studio.send(watching("wheel"));
  EXPECT_EQ(after("b0 01 7f, 90 3c 7f, 91 3c 7f"), 1);
  EXPECT_EQ(after("b1 01 7f"), 2);
  EXPECT_NEAR(largestStep(last.left()), 0.01 / 960, 1e-7);
  EXPECT_EQ(after("b0 79 00"), 1);
  studio.send("/new /i/knob control\n/map /midi/1/cc/1 /i/knob");
  EXPECT_EQ(after("b0 01 7f"), 1);
  EXPECT_EQ(get("/i/knob"), 1);
}

TEST(MidiUnison, HasThePowerOfOneVoiceFromTheStartAndDiffersFromNoteToNote) {
  const auto onsets = [](int unison) {
    Studio studio;
    studio.send(
        fmt::format("/new /i instrument\n/new /i/osc saw amp 0.05\n/connect /i/osc /i/out\n"
                    "/midi/voicing /i unison {} detune 0.15",
                    unison));
    std::vector<double> powers;
    for (int note = 0; note < 60; ++note) {
      studio.send(bytes("90 45 7f"));
      powers.push_back(std::pow(rms(studio.play(1'200).left()), 2));
      studio.send(bytes("80 45 00"));
      studio.play(600);
    }
    return powers;
  };
  const std::vector<double> powers = onsets(7);
  const double mean = std::accumulate(powers.begin(), powers.end(), 0.0) / 60;
  EXPECT_NEAR(decibels(mean / onsets(1).front()) / 2, 0, 1.5);
  EXPECT_GT(std::abs(powers[0] / powers[1] - 1), 0.001);
}

}  // namespace
}  // namespace polebank::test
