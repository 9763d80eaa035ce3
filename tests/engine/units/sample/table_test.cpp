#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/refusal.h"
#include "tests/support/measure.h"
#include "tests/support/sounds.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Table);

constexpr int kCycle = 2'048;

/// A sine, a ramp with its corner, and a single spike, whose harmonics are all alike.
PcmAudio threeCycles() {
  Samples cycles = sineWave(1, kCycle, kCycle);
  for (int i = 0; i < kCycle; ++i) cycles.push_back(0.5F - static_cast<float>(i) / kCycle);
  cycles.resize(std::size_t{3} * kCycle);
  cycles[2 * kCycle + 100] = 0.9F;
  return {44'100, {cycles}};
}

TEST_P(Table, PlaysACycleInItsOwnPhaseAndFadesToTheNext) {
  Samples cycles = sineWave(1, kCycle, kCycle);
  for (const float sample : sineWave(3, kCycle, kCycle)) cycles.push_back(sample + 0.25F);
  const Samples sound =
      probeFile("table freq 50 pitch 12 position 0.25", {kRate, {cycles}}, 2'000, format());
  const auto expected = [](int i) {
    const double angle = 2 * std::numbers::pi * 100 * i / kRate;
    return 0.375 * std::sin(angle) + 0.125 * std::sin(3 * angle);
  };
  EXPECT_LT(largestError(sound, expected), 3e-5);
}

TEST(TableBand, HoldsEveryAudibleHarmonicAndNoAlias) {
  double worst = -200;
  for (const int rate : {44'100, 48'000, 96'000}) {
    for (const double hertz : {47.3, 261.63, 1'046.5, 2'093.1, 4'186.1, 9'001.0}) {
      for (const double position : {0.0, 0.3, 0.5, 1.0}) {
        SCOPED_TRACE(fmt::format("{} Hz of {} at {}", hertz, position, rate));
        const Spectrum spectrum(probeFile(fmt::format("table freq {} position {}", hertz, position),
                                          threeCycles(), Spectrum::kFrames, {.rate = rate}),
                                rate);
        if (hertz < 100 && rate > 48'000) continue;  // too close for the meter
        worst = std::max(worst, spectrum.worstAliasDb(hertz));
        EXPECT_LT(spectrum.worstAliasDb(hertz), -90);
        const double top = std::floor(16'000 / hertz);
        if (position == 1) {
          EXPECT_NEAR(decibels(spectrum.amplitudeAt(top * hertz) / (1.8 / kCycle)), 0, 0.05);
        }
      }
    }
  }
  RecordProperty("worstDb", fmt::format("{:.1f}", worst));
}

TEST_P(Table, SweepsSmoothlyAndAlikeAtEveryBlockSize) {
  const PcmAudio audio{kRate, {sineWave(1, kCycle, std::size_t{4} * kCycle)}};
  const auto sweep = [&](const PcmAudio& file, int block) {
    return probeFile("table freq 20", file, 24'000, format(),
                     "/main/x/freq 400 0.5 exp\n/main/x/position 1 0.4", block);
  };
  EXPECT_EQ(sweep(threeCycles(), 512), sweep(threeCycles(), 37));
  EXPECT_LT(largestStep(sweep(audio, 512)), 0.5 * 2 * std::numbers::pi * 401 / kRate);
}

TEST(TableFile, MayBeOneCycleOfAnyLengthOrSayHowLongItsCyclesAre) {
  for (const PcmAudio& audio : {PcmAudio{kRate, {sineWave(1, 601, 601)}},
                                PcmAudio{kRate, {sineWave(1, 256, 1'024)}, {}, 256}}) {
    EXPECT_LT(
        largestDifference(probeFile("table freq 440", audio, 1'000), sineWave(440, kRate, 1'000)),
        3e-5);
  }
  EXPECT_THROW(SoundFile::prepare({kRate, {{0, 1}}}, FileUse::kCycles), Refusal);
  EXPECT_THROW(
      SoundFile::prepare({kRate, {Samples(std::size_t{1'025} * kCycle)}}, FileUse::kCycles),
      Refusal);
}

TEST(TableFile, OfOneNodeIsNotPlayedByAnotherOfTheSameName) {
  Studio studio;
  sendWithFile(studio, "/new /main/a table file f\n/connect /main/a /main/out/left",
               {kRate, {sineWave(1, kCycle, kCycle)}});
  sendWithFile(studio, "/new /main/b table file f\n/connect /main/b /main/out/right",
               {kRate, {sineWave(2, kCycle, kCycle)}});
  const Take take = studio.play(1'000);
  EXPECT_LT(largestDifference(take.left(), sineWave(440, kRate, 1'000)), 3e-5);
  EXPECT_LT(largestDifference(take.right(), sineWave(880, kRate, 1'000)), 3e-5);
}

}  // namespace
}  // namespace polebank::test
