// The compressor and the limiter.
#include <algorithm>
#include <cmath>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Dynamics);

double levelOf(double decibels) {
  return std::pow(10, decibels / 20);
}

TEST_P(Dynamics, CompressorFollowsItsCurve) {
  const auto settled = [](const std::string& options, double in) {
    const auto node =
        fmt::format("compressor attack 0 threshold -20 in {} {}", levelOf(in), options);
    return decibels(probe(node, 2, format()).back());
  };
  for (const double in : {-40, -25, -22, -20, -16, -15, 0, 12}) {
    const double inKnee = in - 0.75 * std::pow(in + 25, 2) / 20;
    const double outside = std::min(in, -20 + (in + 20) / 4);
    EXPECT_NEAR(settled("knee 10", in), std::abs(in + 20) < 5 ? inKnee : outside, 1e-3) << in;
    EXPECT_NEAR(settled("knee 0 makeup 6", in), outside + 6, 1e-3) << in;
    EXPECT_NEAR(settled("knee 0 ratio 1 expand 3", in), std::min(in, -20 + 3 * (in + 20)), 1e-3)
        << in;
  }
}

TEST_P(Dynamics, CompressorLeavesAQuietSoundUntouched) {
  EXPECT_EQ(probe("compressor", 999, format(), feed("sine amp 0.05")),
            probe("sine amp 0.05", 999, format()));
}

TEST_P(Dynamics, CompressorKeepsItsTimesAtEveryRate) {
  for (const int rate : kUsualRates) {
    const Samples gain =
        probeFor(0.4, "compressor in 1 threshold -40 ratio 2 attack 0.01 release 0.1", format(rate),
                 "@0.2 /main/x/in 0", "gain");
    EXPECT_NEAR(decibels(valueAt(gain, 0.01, rate)), -20 * (1 - std::exp(-1)), 0.03) << rate;
    EXPECT_NEAR(decibels(valueAt(gain, 0.19, rate)), -20, 0.01) << rate;
    // The gain follows the falling level one attack time behind.
    EXPECT_NEAR(decibels(valueAt(gain, 0.31, rate)), -20 + decibels(std::exp(1)) / 2, 0.03) << rate;
  }
}

TEST_P(Dynamics, CompressorDucksUnderItsSideChainAndLinksItsSides) {
  const Samples out = probeFor(0.2, "compressor left 1 self 0 threshold -20 ratio 2", format(),
                               "@0.1 /main/x/side -1");
  EXPECT_EQ(valueAt(out, 0.09), 1);
  EXPECT_NEAR(decibels(out.back()), -10, 0.01);
  EXPECT_NEAR(decibels(probeFor(0.1, "compressor left 1 right 0.01 threshold -20 ratio 2", format(),
                                "", "right")
                           .back()),
              -50, 0.01);
}

TEST_P(Dynamics, LimiterOnlyDelaysWhatStaysUnderItsCeiling) {
  for (const int rate : kUsualRates) {
    const Samples in = probe("sine amp 0.89", 3'000, format(rate));
    const Samples out = probe("limiter lookahead 0.01", 3'000, format(rate), feed("sine amp 0.89"));
    const int late = rate / 100;
    EXPECT_EQ(largestError(out, [&](int n) { return n < late ? 0 : in[n - late]; }), 0) << rate;
  }
}

TEST_P(Dynamics, LimiterMeetsEveryPeakByItsGainAndNotByClipping) {
  const std::string bursts = R"(
    /new /main/level random density 60 low 0.05 high 30 spread exp
    /new /main/noise noise amp 0
    /connect /main/level /main/noise/amp
    /connect /main/noise /main/x
  )";
  for (const int late : {0, 1, 37, 240}) {
    const auto node =
        fmt::format("limiter ceiling -6 release 0.001 lookahead {:.9f}", late / 48'000.0);
    const Samples in = probeFor(0.5, "vca", format(), bursts);
    const Samples gain = probeFor(0.5, node, format(), bursts, "gain");
    const Samples out = probeFor(0.5, node, format(), bursts);
    EXPECT_NEAR(peak(out), levelOf(-6), 1e-7) << late;
    EXPECT_LT(largestError(out, [&](int n) { return n < late ? 0 : in[n - late] * gain[n]; }), 2e-6)
        << late;
  }
}

TEST_P(Dynamics, LimiterBendsNoSteadyTone) {
  for (const double hertz : {23, 997}) {
    const Samples out =
        probeFor(1, "limiter ceiling 0", format(), feed(fmt::format("sine amp 4 freq {}", hertz)));
    const Spectrum spectrum(out, kRate);
    EXPECT_NEAR(spectrum.amplitudeAt(hertz), 1, 1e-3);
    EXPECT_LT(10 * std::log10(spectrum.powerBetween(1.9 * hertz, 20'000)), -100) << hertz;
  }
}

TEST_P(Dynamics, LimiterTurnsDownOverItsLookAheadAndComesBackByItsRelease) {
  for (const int rate : kUsualRates) {
    const Samples gain =
        probeFor(0.2, "limiter ceiling 0 lookahead 0.01 release 0.05", format(rate),
                 "@0.02 /main/x/right 10\n@0.03 /main/x/right 0", "gain");
    EXPECT_EQ(valueAt(gain, 0.0199, rate), 1);
    EXPECT_NEAR(decibels(valueAt(gain, 0.025, rate)), -10, 0.1) << rate;
    EXPECT_NEAR(decibels(valueAt(gain, 0.03, rate)), -20, 1e-3) << rate;
    // It holds for the look-ahead and 25 ms, and the average is half a look-ahead late.
    EXPECT_NEAR(decibels(valueAt(gain, 0.12, rate)), -20 * std::exp(-1), 0.05) << rate;
  }
}

}  // namespace
}  // namespace polebank::test
