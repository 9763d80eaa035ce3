#include "tests/protocol/bank/loudness.h"

#include <cmath>
#include <numbers>

#include "tests/support/studio.h"

namespace polebank::test {
namespace {

Samples meterTone(double hertz, int rate, double seconds = 0.6) {
  Samples tone(static_cast<std::size_t>(seconds * rate));
  for (std::size_t i = 0; i < tone.size(); ++i) {
    const double cycles = hertz * static_cast<double>(i) / rate;
    tone[i] = static_cast<float>(std::sin(2 * std::numbers::pi * cycles));
  }
  return tone;
}

TEST(Loudness, AFullSineOnOneSideReadsAsTheStandardSaysAtEveryRate) {
  for (const int rate : {44'100, 48'000, 96'000, 192'000}) {
    const Samples tone = meterTone(997, rate);
    EXPECT_NEAR(loudestLufs(tone, Samples(tone.size()), rate), -3.01, 0.05) << rate;
    EXPECT_NEAR(loudestLufs(tone, tone, rate), 0, 0.05) << rate;
  }
}

TEST(Loudness, FollowsTheStandardsCoefficients) {
  for (const double hertz : {60, 250, 2'000, 10'000}) {
    const auto z = std::polar(1.0, -2 * std::numbers::pi * hertz / kRate);
    const auto shelf = (1.53512485958697 - 2.69169618940638 * z + 1.19839281085285 * z * z) /
                       (1.0 - 1.69065929318241 * z + 0.73248077421585 * z * z);
    const auto cut =
        (1.0 - 2.0 * z + z * z) / (1.0 - 1.99004745483398 * z + 0.99007225036621 * z * z);
    const Samples tone = meterTone(hertz, kRate);
    EXPECT_NEAR(loudestLufs(tone, tone, kRate), decibels(std::abs(shelf * cut)) - 0.691, 0.05)
        << hertz;
  }
}

TEST(Loudness, ASoundOfATenthOfTheWindowIsTenDecibelsSofter) {
  const Samples tone = meterTone(997, kRate, 0.04);
  EXPECT_NEAR(loudestLufs(tone, tone, kRate), -10, 0.05);
}

TEST(Loudness, AnOctaveBandPassesItsMiddleAndLittleTwoOctavesAway) {
  const Samples tone = meterTone(1'000, kRate);
  EXPECT_NEAR(octaveLevel(tone, 1'000, kRate), -3.01, 0.05);
  EXPECT_NEAR(octaveLevel(tone, 250, kRate), -3.01 - decibels(1 + 3.75 * 3.75), 0.1);
}

}  // namespace
}  // namespace polebank::test
