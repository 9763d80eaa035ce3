#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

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

}  // namespace
}  // namespace polebank::test
