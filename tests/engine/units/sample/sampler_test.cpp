#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "tests/support/measure.h"
#include "tests/support/sounds.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Sampler);

Samples seededNoise(std::size_t frames, unsigned seed) {
  std::mt19937 random(seed);
  Samples noise(frames);
  for (float& sample : noise) sample = std::uniform_real_distribution(-0.3F, 0.3F)(random);
  return noise;
}

/// All that is audible but `hertz`, against a sine of size 0.5.
double strayDb(const Spectrum& spectrum, double hertz) {
  constexpr double kClear = 30;
  double power = hertz > kClear ? spectrum.powerBetween(0, std::min(hertz - kClear, 20'000.0)) : 0;
  if (hertz + kClear < 20'000) power += spectrum.powerBetween(hertz + kClear, 20'000);
  return decibels(std::sqrt(power) / 0.5);
}

TEST_P(Sampler, PlaysAFileAtItsOwnRateUntouchedAndThenIsSilent) {
  Samples left = seededNoise(1'000, 1);
  Samples right = seededNoise(1'000, 2);
  Studio studio(format());
  sendWithFile(studio, R"(
    /new /main/x sampler file f
    /connect /main/x/left /main/out/left
    /connect /main/x/right /main/out/right)",
               {kRate, {left, right}});
  const Samples mean = probeFile("sampler", {kRate, {left, right}}, 1'000, format());
  EXPECT_LT(largestError(mean, [&](int i) { return (left[i] + right[i]) / 2; }), 1e-7);
  const Take take = studio.play(9'000);
  left.resize(9'000);
  right.resize(9'000);
  EXPECT_EQ(take.left(), left);
  EXPECT_EQ(take.right(), right);
}

TEST(SamplerTransposed, HasNoAliasOrImageTwoOctavesEitherWay) {
  double worst = -200;
  for (const auto& [fileRate, rate] :
       {std::pair{44'100, 48'000}, {48'000, 44'100}, {96'000, 48'000}, {8'000, 96'000}}) {
    for (const double share : {0.023, 0.21, 0.3, 0.41, 0.47}) {
      const double hertz = std::round(share * fileRate / 10) * 10;  // whole cycles in the loop
      const PcmAudio audio{fileRate, {sineWave(hertz, fileRate, fileRate / 10)}};
      for (const double pitch : {-24.0, -13.3, -1.0, 0.0, 0.9, 2.6, 7.0, 11.5, 14.4, 19.0, 24.0}) {
        const Spectrum spectrum(probeFile(fmt::format("sampler loop on pitch {}", pitch), audio,
                                          Spectrum::kFrames, {.rate = rate}),
                                rate);
        const double heard = hertz * std::exp2(pitch / 12);
        SCOPED_TRACE(fmt::format("{} Hz of {}, by {} at {}", hertz, fileRate, pitch, rate));
        worst = std::max(worst, strayDb(spectrum, heard));
        EXPECT_LT(strayDb(spectrum, heard), -85);
        if (heard < 18'000) {
          EXPECT_NEAR(decibels(spectrum.amplitudeAt(heard) / 0.5), 0, 0.05);
        }
      }
    }
  }
  RecordProperty("worstDb", fmt::format("{:.1f}", worst));
}

TEST_P(Sampler, FollowsAGlideThroughEveryFilterWithoutAStep) {
  const PcmAudio audio{kRate, {sineWave(100, kRate, 4'800)}};
  const auto glide = [&](int block) {
    return probeFile("sampler loop 1 pitch -12", audio, kRate, format(), "/main/x/pitch 72 1",
                     block);
  };
  const Samples sound = glide(512);
  EXPECT_EQ(sound, glide(37));
  // Three frames of a sine give its frequency, which a step would throw far out.
  double worst = 0;
  for (int i = 100; i + 1 < kRate; ++i) {
    const double step = 2 * std::numbers::pi * 50 * std::exp2(7.0 * i / kRate) / kRate;
    worst = std::max(worst, std::abs(sound[i + 1] + sound[i - 1] - 2 * std::cos(step) * sound[i]));
  }
  EXPECT_LT(worst, 2e-4);
}

TEST(SamplerLoop, KeepsItsLengthAndDoesNotClickWhereItsEndsDoNotMeet) {
  Samples wave = sineWave(220, kRate, 10'000, 0.4);
  for (std::size_t i = 0; i < wave.size(); ++i) wave[i] += 0.3F - 3e-5F * static_cast<float>(i);
  for (const auto& loop : {std::optional<PcmAudio::Loop>(), {{3'000, 9'100}}}) {
    const Samples sound = probeFile("sampler loop on", {kRate, {wave}, loop}, kRate);
    const std::size_t length = loop ? 6'100 : 10'000;
    EXPECT_EQ(largestDifference(Sound(sound).first(8'000), Sound(wave).first(8'000)), 0);
    EXPECT_EQ(largestDifference(Sound(sound).subspan(3'000, 30'000),
                                Sound(sound).subspan(3'000 + length, 30'000)),
              0);
    EXPECT_LT(largestStep(sound), 1.3 * largestStep(wave));
    EXPECT_LT(decibels(std::sqrt(Spectrum(sound, kRate).powerBetween(2'000, 20'000))), -80);
  }
}

TEST(SamplerLoop, OfOneFrameOrAnyPitchStaysInItsFile) {
  for (const char* pitch : {"-1e9", "1e9"}) {
    const Samples sound = probeFile(fmt::format("sampler loop on start 1e9 pitch {}", pitch),
                                    {kRate, {{0.5F}}}, 1'000);
    EXPECT_NEAR(sound.back(), 0.5, 1e-3);
  }
}

TEST_P(Sampler, StartsAgainAtATriggerWhileTheLastRunFadesOut) {
  Samples ramp(4'800);
  for (std::size_t i = 0; i < ramp.size(); ++i) ramp[i] = 1e-4F * static_cast<float>(i);
  const Samples sound = probeFile("sampler start 0.01", {kRate, {ramp}}, 9'600, format(),
                                  "@0.04 /main/x/start 0\n@0.05 /main/x/trigger 1");
  EXPECT_EQ(sound[0], ramp[480]);
  EXPECT_EQ(sound[2'399], ramp[2'879]);
  const int triggered = 2'400;
  EXPECT_NEAR(sound[triggered + 1'000], ramp[1'000], 2e-4);
  EXPECT_LT(largestStep(Sound(sound).first(7'000)), 0.005);
}

TEST_P(Sampler, GivesEachVoiceItsOwnFileAndOutlastsAGap) {
  Samples late(9'600);
  late.back() = 0.25F;
  Studio studio(format());
  for (const auto& [side, sound] : {std::pair{"left", late}, {"right", seededNoise(500, 3)}}) {
    sendWithFile(studio,
                 fmt::format(R"(
      /new /{0} instrument
      /new /{0}/s sampler file f
      /connect /{0}/note/gate /{0}/s/trigger
      /connect /{0}/s /{0}/out/{0}
      /note /{0} 60 1 0.001)",
                             side),
                 {kRate, {sound}});
  }
  studio.send("@0.1 /note /right 60 1 0.001");
  const Take take = studio.playSeconds(1.5);
  EXPECT_EQ(firstAbove(take.left(), 1e-6), 9'599);
  EXPECT_EQ(largestDifference(Sound(take.right()).subspan(4'800, 500), seededNoise(500, 3)), 0);
  EXPECT_EQ(studio.voices(), 0);
}

TEST(SamplerFile, ThatNobodyHasReadIsRefusedEvenForAButton) {
  Studio studio;
  using testing::HasSubstr;
  EXPECT_THAT(studio.refusalOf("/new /main/s sampler file a.wav"), HasSubstr("cannot be read"));
  EXPECT_THAT(studio.refusalOf("/map /b /new /main/s sampler file a.wav"),
              HasSubstr("cannot be read"));
  EXPECT_THAT(studio.refusalOf("/new /main/s sampler file a.wav lop 1"), HasSubstr("'loop'"));
  EXPECT_THAT(studio.refusalOf("/new /main/s sampler file 808"), HasSubstr("in quotes"));
}

}  // namespace
}  // namespace polebank::test
