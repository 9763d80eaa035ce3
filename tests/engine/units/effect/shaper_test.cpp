#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "engine/audio/voices.h"
#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Shaper);

std::map<std::string, double (*)(double)> shaperCurves() {
  using std::numbers::pi;
  return {{"tanh", [](double x) { return std::tanh(x); }},
          {"soft",
           [](double x) { return std::abs(x) < 1.5 ? x - 4 * x * x * x / 27 : x / std::abs(x); }},
          {"clip", [](double x) { return std::clamp(x, -1.0, 1.0); }},
          {"fold", [](double x) { return 2 / pi * std::asin(std::sin(pi / 2 * x)); }},
          {"rectify", [](double x) { return std::abs(x); }},
          {"sine", [](double x) { return std::sin(x); }}};
}

Spectrum shaped(const std::string& options, double hertz, const Format& format) {
  return {probe("shaper " + options, Spectrum::kFrames, format,
                feed(fmt::format("sine freq {}", hertz))),
          format.rate};
}

TEST_P(Shaper, MakesTheHarmonicsOfItsCurve) {
  for (const auto& [shape, curve] : shaperCurves()) {
    const auto ideal = idealHarmonics(
        [at = curve](double t) { return at(3 * std::sin(2 * std::numbers::pi * t) + 0.4); }, 12);
    const Spectrum spectrum = shaped("drive 3 bias 0.4 shape " + shape, 701, format());
    for (int n = 1; n <= 12; ++n) {
      EXPECT_NEAR(spectrum.amplitudeAt(701 * n), ideal[n], 1e-3) << shape << ", harmonic " << n;
    }
  }
}

TEST(ShaperAliases, StayUnderTheirLimitsAtEveryRate) {
  for (const auto& [shape, limit] : std::map<std::string, double>{{"tanh", -100},
                                                                  {"sine", -100},
                                                                  {"soft", -95},
                                                                  {"clip", -80},
                                                                  {"fold", -80},
                                                                  {"rectify", -80}}) {
    for (const int rate : kUsualRates) {
      for (const double hertz : {1'237, 1'993}) {
        EXPECT_LT(shaped("drive 4 shape " + shape, hertz, {.rate = rate}).worstAliasDb(hertz),
                  limit)
            << shape << " at " << hertz << " of " << rate;
      }
    }
  }
}

TEST(ShaperAliases, FallWithEachStepOfQuality) {
  const auto aliases = [](const std::string& quality) {
    return shaped("drive 8 shape fold quality " + quality, 1'993, {}).worstAliasDb(1'993);
  };
  EXPECT_LT(aliases("normal"), aliases("draft") - 10);
  EXPECT_LT(aliases("best"), aliases("normal") - 10);
}

TEST_P(Shaper, LeavesAQuietSoundAsItIs) {
  for (const double hertz : {40, 5'000, 18'000}) {
    for (const char* shape : {"tanh", "fold"}) {
      const Spectrum spectrum =
          shaped(fmt::format("drive 0.01 shape {}", shape), hertz, format(44'100));
      EXPECT_NEAR(decibels(spectrum.amplitudeAt(hertz)), -40, 0.15) << shape << " " << hertz;
    }
  }
}

TEST_P(Shaper, GivesSilenceForSilenceAtAnyBias) {
  for (const auto& [shape, curve] : shaperCurves()) {
    EXPECT_EQ(peak(probe("shaper bias 0.7 shape " + shape, 200, format())), 0) << shape;
    const Samples moved =
        probe("shaper bias 0.7 shape " + shape, 2'000, format(), "@0.001 /main/x/bias -2.2 0.01");
    EXPECT_LT(peak(Sound(moved).last(100)), kSilent) << shape;
  }
}

TEST_P(Shaper, FoldsRightlyWhenASampleCrossesManyCorners) {
  const auto fold = shaperCurves().at("fold");
  const auto ideal =
      idealHarmonics([=](double t) { return fold(200 * std::sin(2 * std::numbers::pi * t)); }, 1);
  const Spectrum spectrum = shaped("drive 200 shape fold", 1'009, format());
  EXPECT_NEAR(spectrum.amplitudeAt(1'009), ideal[1], 0.01);
}

}  // namespace
}  // namespace polebank::test
