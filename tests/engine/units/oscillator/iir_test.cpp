#include <cmath>
#include <numbers>

#include "tests/engine/units/oscillator/ideal_waves.h"
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Oscillator);

using std::numbers::pi;
constexpr std::array kRates{44'100, 48'000, 96'000};

struct Limit {
  const char* quality;
  double plainDb;
  double syncedDb;
};
constexpr std::array<Limit, 3> kLimits{
    {{"draft", -70, -70}, {"normal", -105, -100}, {"best", -130, -125}}};

Spectrum spectrumOf(const std::string& node, const Format& format, const std::string& more = "") {
  return {probe(node, Spectrum::kFrames, format, more), format.rate};
}

/// Each harmonic to 19 kHz must match the ideal wave's, within the filter's ripple or `floor`.
void expectHarmonics(const Spectrum& spectrum, double fundamental,
                     const std::function<double(double)>& wave, double floor = 1e-4) {
  const std::vector<double> ideal = idealHarmonics(wave, static_cast<int>(19'000 / fundamental));
  for (int n = 1; n < std::ssize(ideal); ++n) {
    ASSERT_NEAR(spectrum.amplitudeAt(n * fundamental), ideal[n], 0.013 * ideal[n] + floor)
        << "harmonic " << n;
  }
}

TEST_P(Oscillator, KeepsItsAliasesDown) {
  for (const Limit& limit : kLimits) {
    for (const int rate : kRates) {
      for (const char* wave :
           {"saw", "pulse", "pulse width 0.04", "triangle", "triangle width 0.1"}) {
        for (const double hertz : {110.3, 2011.7, 5503.1, 7993.1}) {
          const auto node = fmt::format("{} freq {} quality {}", wave, hertz, limit.quality);
          EXPECT_LE(spectrumOf(node, format(rate)).worstAliasDb(hertz), limit.plainDb)
              << node << " at " << rate;
        }
      }
    }
  }
}

TEST_P(Oscillator, KeepsItsAliasesDownUnderHardSync) {
  for (const Limit& limit : kLimits) {
    for (const int rate : kRates) {
      for (const char* wave : {"saw", "pulse", "triangle"}) {
        for (const auto& [master, slave] :
             {std::pair{221.3, 977.0}, {1511.3, -2300}, {3989.3, 7900}}) {
          const auto node =
              fmt::format("{} freq {} sync {} quality {}", wave, slave, master, limit.quality);
          EXPECT_LE(spectrumOf(node, format(rate)).worstAliasDb(master), limit.syncedDb)
              << node << " at " << rate;
        }
      }
    }
  }
}

TEST_P(Oscillator, SawHarmonicsFallAsOneOverN) {
  for (const int rate : kRates) {
    const Spectrum spectrum = spectrumOf("saw freq 221.3", format(rate));
    for (int n = 1; n * 221.3 < 19'000; ++n) {
      ASSERT_NEAR(decibels(spectrum.amplitudeAt(n * 221.3) * pi * n / 2), 0, 0.2) << n;
    }
  }
}

TEST_P(Oscillator, ImpulseHarmonicsAreLevelAndClean) {
  for (const double hertz : {97.3, 2011.7, -2011.7}) {
    const Spectrum spectrum = spectrumOf(fmt::format("impulse freq {}", hertz), format());
    const double size = std::abs(hertz);
    EXPECT_LE(spectrum.worstAliasDb(size), -105);
    for (int n = 1; n * size < 19'000; ++n) {
      ASSERT_NEAR(decibels(spectrum.amplitudeAt(n * size) * 48'000 / (2 * size)), 0, 0.11) << n;
    }
  }
}

TEST_P(Oscillator, MatchesTheIdealWaveAtAnyWidth) {
  for (const double width : {0.07, 0.5, 0.8}) {
    const auto options = fmt::format(" freq 331.7 width {}", width);
    expectHarmonics(spectrumOf("pulse" + options, format()), 331.7,
                    [=](double t) { return idealPulse(t, width); });
    expectHarmonics(spectrumOf("triangle" + options, format()), 331.7,
                    [=](double t) { return idealTriangle(t, width); });
  }
}

TEST_P(Oscillator, MatchesTheIdealWaveUnderHardSync) {
  for (const double ratio : {0.6, 2.37, -3.1}) {
    const auto options = fmt::format(" sync 331.7 freq {}", 331.7 * ratio);
    expectHarmonics(spectrumOf("saw" + options, format()), 331.7,
                    [=](double t) { return idealSaw(ratio * t); });
    expectHarmonics(spectrumOf("pulse width 0.3" + options, format()), 331.7,
                    [=](double t) { return idealPulse(ratio * t, 0.3); });
    expectHarmonics(spectrumOf("triangle width 0.3" + options, format()), 331.7,
                    [=](double t) { return idealTriangle(ratio * t, 0.3); });
  }
}

// 187.5 Hz and its multiples are exact as phase steps, so carrier and modulator stay locked.
constexpr double kModulatorHertz = 187.5;
constexpr double kFrameInCycles = kModulatorHertz / 48'000;

std::string modulate(const char* input, double depth) {
  return fmt::format("/new /main/m sine freq {}\n/connect /main/m /main/x/{} {}", kModulatorHertz,
                     input, depth);
}

TEST_P(Oscillator, MatchesTheIdealWaveUnderThroughZeroFm) {
  // 375 Hz, swung by 1500 Hz. A frequency holds for the frame before it, so it acts half a frame
  // late.
  const auto phase = [](double t) {
    const auto swing = [](double u) {
      return -8 / (2 * pi) * std::cos(2 * pi * (u - kFrameInCycles / 2));
    };
    return 2 * t + swing(t) - swing(0);
  };
  const std::string fm = modulate("freq", 1500);
  expectHarmonics(
      spectrumOf("saw freq 375", format(), fm), kModulatorHertz,
      [&](double t) { return idealSaw(0.5 + phase(t)); }, 5e-4);
  expectHarmonics(
      spectrumOf("pulse freq 375", format(), fm), kModulatorHertz,
      [&](double t) { return idealPulse(phase(t), 0.5); }, 5e-4);
  expectHarmonics(
      spectrumOf("triangle freq 375", format(), fm), kModulatorHertz,
      [&](double t) { return idealTriangle(0.25 + phase(t), 0.5); }, 5e-4);
}

TEST_P(Oscillator, MatchesTheIdealWaveUnderWidthModulation) {
  const auto width = [](double t) { return 0.5 + 0.4 * std::sin(2 * pi * (t - kFrameInCycles)); };
  const std::string pwm = modulate("width", 0.4);
  expectHarmonics(
      spectrumOf("pulse freq 562.5", format(), pwm), kModulatorHertz,
      [&](double t) { return idealPulse(3 * t, width(t)); }, 5e-4);
  expectHarmonics(
      spectrumOf("triangle freq 562.5", format(), pwm), kModulatorHertz,
      [&](double t) { return idealTriangle(0.25 + 3 * t, width(t)); }, 5e-4);
}

TEST_P(Oscillator, StaysCleanUnderModulation) {
  const auto aliasDb = [](const char* node, const char* more) {
    const std::string modulator = "/new /main/m sine freq 101.3\n/connect /main/m /main/x/";
    return spectrumOf(node, format(), modulator + more).worstAliasDb(101.3);
  };
  EXPECT_LE(aliasDb("pulse freq 1013", "width 0.4"), -100);
  // A frequency that holds for a frame puts the phase out by up to an eighth of its change a frame,
  // and an edge that is out by that much of a cycle leaves aliases of about four times the size.
  const double phaseError = 2000.0 / 48'000 * (2 * pi * 101.3 / 48'000) / 8;
  EXPECT_LE(aliasDb("saw freq 1013", "freq 2000"), decibels(4 * phaseError));
}

TEST_P(Oscillator, PitchAddsSemitones) {
  EXPECT_NEAR(cents(spectrumOf("saw freq 220 pitch 7.02", format()).strongestHertz(), 220), 702,
              0.05);
}

TEST_P(Oscillator, StaysBoundedAtTheExtremes) {
  for (const char* wave : {"saw", "pulse width 0", "pulse width 1", "pulse width -3",
                           "triangle width 0", "triangle width 1", "impulse"}) {
    for (const char* options : {"freq 0", "freq 1e-3", "freq -440", "freq 24000",
                                "freq 1e9 pitch 1e9", "freq 9000 sync 1e9"}) {
      const auto node = fmt::format("{} {}", wave, options);
      EXPECT_LT(peak(probe(node, 4'096, format())), 1.7) << node;
    }
  }
}

TEST_P(Oscillator, SurvivesNoiseOnEveryInput) {
  for (const std::string wave : {"saw", "pulse", "triangle", "impulse"}) {
    std::string chaos =
        "/new /main/a noise\n/new /main/b noise\n/new /main/c noise\n"
        "/connect /main/a /main/x/freq 40000\n/connect /main/b /main/x/sync 40000\n";
    if (wave == "pulse" || wave == "triangle") chaos += "/connect /main/c /main/x/width\n";
    const double level = peak(probe(wave, 48'000, format(), chaos));
    EXPECT_GT(level, 0.5) << wave;
    EXPECT_LT(level, 3) << wave;
  }
}

}  // namespace
}  // namespace polebank::test
