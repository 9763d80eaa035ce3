#include <cmath>
#include <numbers>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Chorus);

double sineOfCycles(double cycles) {
  return std::sin(2 * std::numbers::pi * cycles);
}

TEST_P(Chorus, AddsCopiesThatSwayAsSetAtEveryRate) {
  for (const int rate : kUsualRates) {
    for (const int side : {0, 1}) {
      const Samples out =
          probeFor(0.3, "chorus copies 3 freq 5 depth 0.003 time 0.01", format(rate),
                   feed("sine freq 440"), side == 0 ? "left" : "right");
      const auto expected = [=](int n) {
        const double t = 0.03 + static_cast<double>(n) / rate;
        double wet = 0;
        for (int copy = 0; copy < 3; ++copy) {
          const double late =
              0.01 * (1 + 0.37 * copy) + 0.003 * sineOfCycles(5 * t + (copy + side / 2.0) / 3);
          wet += sineOfCycles(440 * (t - late));
        }
        return (sineOfCycles(440 * t) + wet / std::numbers::sqrt3) / std::numbers::sqrt2;
      };
      EXPECT_LT(largestError(between(out, 0.03, 0.3, rate), expected), 5e-4) << rate;
    }
  }
}

TEST_P(Chorus, FeedsBackAsACombEvenWhenVeryShort) {
  const Samples out =
      probe("chorus copies 1 depth 0 time 0.000104166667 feedback -0.8 mix 1 left 1", 200, format(),
            "@0.00002083 /main/x/left 0");
  const auto expected = [](int n) { return n > 0 && n % 5 == 0 ? std::pow(-0.8, n / 5.0 - 1) : 0; };
  EXPECT_LT(largestError(out, expected), 1e-5);
}

TEST_P(Chorus, KeepsItsSidesApartAndItsDrySoundWhole) {
  EXPECT_EQ(peak(probe("chorus", 2'000, format(), feed("sine", "left"), "right")), 0);
  EXPECT_LT(largestDifference(probe("chorus mix 0", 2'000, format(), feed("sine")),
                              probe("sine", 2'000, format())),
            2e-7);
}

TEST_P(Chorus, KeepsABroadSoundAsLoud) {
  const double dry = rms(probeFor(0.5, "vca", format(), feed("saw freq 233")));
  EXPECT_NEAR(decibels(rms(probeFor(2, "chorus", format(), feed("saw freq 233"))) / dry), 0, 1.5);
}

}  // namespace
}  // namespace polebank::test
