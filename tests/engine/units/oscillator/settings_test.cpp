// The settings that shape one method or one waveform.
#include <gmock/gmock.h>

#include <numbers>

#include "protocol/native/readback.h"
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

Spectrum settledSpectrum(const std::string& node) {
  return {probe(node, Spectrum::kFrames), 48'000};
}

// Two more orders of an elliptic filter with these edges are worth 1 / q, where q = 0.0446 is the
// nome of 20 / 28.
TEST(BankSettings, EachOrderIsCleanerThanTheLast) {
  double last = 0;
  for (const int order : {5, 7, 9, 11}) {
    const double alias =
        settledSpectrum(fmt::format("impulse freq 997.1 order {}", order)).worstAliasDb(997.1);
    if (order > 5) {
      EXPECT_NEAR(alias - last, decibels(0.0446), 0.5) << order;
    }
    last = alias;
  }
}

TEST(BankSettings, BandwidthEndsThePassBandAndBuysAttenuation) {
  const Spectrum narrow = settledSpectrum("impulse freq 997.1 order 5 bandwidth 6000");
  const double level = 2 * 997.1 / 48'000;
  EXPECT_NEAR(decibels(narrow.amplitudeAt(6 * 997.1) / level), 0, 0.11);
  EXPECT_LT(decibels(narrow.amplitudeAt(12 * 997.1) / level), -30);
  EXPECT_LT(narrow.worstAliasDb(997.1), -95);
  EXPECT_LT(settledSpectrum("saw freq 997.1 bandwidth 1000").worstAliasDb(997.1), -105);
}

TEST(PulseCorrection, RemovesTheMeanAndHoldsThePower) {
  for (const char* method : {"iir", "blep", "additive"}) {
    for (const double width : {0.05, 0.5, 0.8}) {
      const auto node = fmt::format("pulse freq 93.75 method {} width {}", method, width);
      const Samples centred = probe(node + " correction dc", 2'048);
      const Sound cycle = Sound(centred).last(512);
      EXPECT_NEAR(responseAt(cycle, 0, 48'000).real() / 512, 0, 1e-5) << node;
      EXPECT_NEAR(rms(cycle), 2 * std::sqrt(width * (1 - width)), 0.01) << node;
      EXPECT_NEAR(rms(Sound(probe(node + " correction power", 2'048)).last(512)), 1, 0.01) << node;
    }
  }
  EXPECT_LT(peak(Sound(probe("pulse width 0 correction power", 2'048)).last(512)), 1e-4);
}

TEST(PulseCorrection, WaitsForAMethodThatIsLate) {
  EXPECT_LT(peak(Sound(probe("pulse width 0.1 method blep correction dc", 64)).first(6)), 0.01);
}

TEST(Dsf, RollsOffByItsRatioFromHarmonicToHarmonic) {
  for (const double ratio : {0.0, 0.5, 0.99}) {
    const Spectrum spectrum =
        settledSpectrum(fmt::format("impulse freq 997.1 method dsf rolloff {}", ratio));
    for (int n = 1; n <= 20; ++n) {
      ASSERT_NEAR(spectrum.amplitudeAt(n * 997.1) * 48'000 / (2 * 997.1), std::pow(ratio, n - 1),
                  1e-4);
    }
    EXPECT_LE(spectrum.worstAliasDb(997.1), -100);
  }
}

TEST(OwnHarmonics, AreSinesFromTheStartOfTheNote) {
  const auto sines = [](int frame) {
    const double angle = 2 * std::numbers::pi * 375 * frame / 48'000;
    return std::sin(angle) - 0.5 * std::sin(2 * angle) + 0.25 * std::sin(5 * angle);
  };
  for (const std::string method : {"wavetable", "additive"}) {
    const std::string node = R"(saw harmonics "1 -.5 0 0 +2.5e-1" method )" + method;
    EXPECT_LT(largestError(probe(node + " freq 375", 1'000), sines), 2e-5) << method;
    EXPECT_LE(settledSpectrum(node + " freq 6011.7").worstAliasDb(6011.7), -85) << method;
  }
}

TEST(OwnHarmonics, SurviveADump) {
  Studio studio;
  studio.send(
      "/new /main/a saw method wavetable harmonics \"1 0.1\"\n"
      "/new /main/b saw method additive harmonics 0.5");
  const std::string dump = protocol::dumpPatch(studio.engine().controller().patch());
  EXPECT_THAT(dump, HasSubstr("harmonics \"1 0.1\""));
  Studio copy;
  copy.send(dump);
  EXPECT_EQ(protocol::dumpPatch(copy.engine().controller().patch()), dump);
}

TEST(Additive, StopsAtTheStatedNumberOfHarmonics) {
  const Spectrum spectrum = settledSpectrum("saw freq 100 method additive quality draft");
  EXPECT_NEAR(spectrum.amplitudeAt(12'800) * 128 * std::numbers::pi / 2, 1, 1e-3);
  EXPECT_LT(spectrum.amplitudeAt(12'900), 1e-6);
}

TEST(Hybrid, PlaysTheBanksWaveformOnBothSidesOfTheCrossover) {
  for (const char* wave : {"saw", "pulse width 0.3", "triangle"}) {
    for (const double hertz : {1'500.0, 6'375.0, -9'375.0}) {
      const auto node = fmt::format("{} freq {}", wave, hertz);
      const Samples bank = probe(node, 4'096);
      const Samples hybrid = probe(node + " method hybrid", 4'096);
      EXPECT_LT(largestDifference(bank, hybrid), 0.04) << node;  // the sines lack the ripple
      EXPECT_EQ(bank == hybrid, hertz == 1'500) << node;
    }
  }
}

TEST(OscillatorSettings, AreRefusedWithTheirCause) {
  Studio studio;
  std::string tooMany;
  for (int i = 0; i < 1'025; ++i) tooMany += "1 ";
  for (const auto& [node, cause] : std::vector<std::pair<std::string, const char*>>{
           {"saw order 8", "odd number from 5 to 15"},
           {"saw order 9 method blep", "iir, hybrid"},
           {"saw bandwidth 30000", "from 1000 to 22560 Hz"},
           {"saw crossings 8", "blit, blep, minblep"},
           {"saw method blit crossings 7", "even number"},
           {"saw harmonics 1", "wavetable, additive"},
           {"saw method wavetable harmonics \"1 0,5\"", "decimal point"},
           {"saw method wavetable harmonics \"1 nan\"", "finite"},
           {"saw method wavetable harmonics \"\"", "at least one"},
           {"saw method wavetable harmonics \"" + tooMany + "\"", "at most 1024"},
           {"triangle method blit sync 100", "iir, polyblep"},
           {"impulse width 0.2", "polarity bipolar"}}) {
    EXPECT_THAT(studio.refusalOf("/new /main/x " + node), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace polebank::test
