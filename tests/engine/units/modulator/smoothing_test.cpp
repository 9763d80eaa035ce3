// The units that smooth: slew, follower and dcblock.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Smoothing);

TEST_P(Smoothing, SlewGoesSixtyDecibelsOfTheWayInItsTime) {
  for (const int rate : kUsualRates) {
    const Samples out = probeFor(0.2, "slew in 1 start zero", format(rate));
    const auto expected = [rate](int n) { return 1 - std::pow(1e-3, (n + 1) / (0.1 * rate)); };
    EXPECT_LT(largestError(out, expected), 1e-6) << rate;
  }
}

TEST_P(Smoothing, SlewStartsAtItsInputAndArrivesExactly) {
  const Samples out =
      probeFor(1.5, "slew in 1000 time 1", format(192'000), "@0.01 /main/x/in 1001");
  EXPECT_EQ(out.front(), 1000);
  EXPECT_EQ(out.back(), 1001);
}

TEST_P(Smoothing, LinearSlewKeepsToItsSpeedEachWay) {
  for (const int rate : kUsualRates) {
    const Samples out = probeFor(0.3, "slew shape lin in 60 time 0.01 fall 0.03", format(rate),
                                 "@0.01 /main/x/in 64\n@0.1 /main/x/in 60");
    const auto expected = [rate](int n) {
      const double t = (n + 1.0) / rate;
      return std::clamp(std::min(60 + (t - 0.01) / 0.01, 64 - (t - 0.1) / 0.04), 60.0, 64.0);
    };
    EXPECT_LT(largestError(out, expected), 1e-5) << rate;
  }
}

TEST_P(Smoothing, SlewWithNoTimePassesItsInput) {
  for (const char* node : {"slew time 0", "slew time 0 shape lin"}) {
    EXPECT_EQ(probe(node, 300, format(), feed("sine freq 900")),
              probe("sine freq 900", 300, format()));
  }
}

TEST_P(Smoothing, FollowerRisesAndFallsByItsTimeConstants) {
  for (const int rate : kUsualRates) {
    const Samples rising = probeFor(0.03, "follower in -2 attack 0.02", format(rate));
    EXPECT_NEAR(valueAt(rising, 0.02, rate), 2 * (1 - std::exp(-1)), 1e-3) << rate;
    const Samples falling =
        probeFor(0.07, "follower in 2 attack 0 release 0.05", format(rate), "@0.01 /main/x/in 0");
    EXPECT_NEAR(valueAt(falling, 0.06, rate), 2 * std::exp(-1), 1e-3) << rate;
  }
}

TEST_P(Smoothing, FollowerReadsThePeakOrTheRmsOfATone) {
  const std::string tone = feed("sine freq 1000 amp 0.5");
  EXPECT_NEAR(probeFor(0.2, "follower", format(), tone).back(), 0.5, 2e-3);
  EXPECT_NEAR(probeFor(0.2, "follower mode rms attack 0.02", format(), tone).back(),
              0.5 / std::numbers::sqrt2, 2e-3);
}

TEST_P(Smoothing, DcBlockIsAOnePoleHighPassThatLeavesNoOffset) {
  for (const int rate : kUsualRates) {
    const auto impulse = fmt::format("@{:.9f} /main/x/in 0", 1.0 / rate);
    const Samples response = probeFor(0.05, "dcblock in 1 cutoff 50", format(rate), impulse);
    for (const double hertz : {10, 50, 400, 15'000}) {
      EXPECT_NEAR(std::abs(responseAt(response, hertz, rate)), hertz / std::hypot(hertz, 50), 1e-4)
          << rate;
    }
    EXPECT_LT(std::abs(probeFor(0.5, "dcblock in 100", format(rate)).back()), 1e-9) << rate;
  }
}

}  // namespace
}  // namespace polebank::test
