// Every method, held to its own row of limits.
#include <gmock/gmock.h>

#include <numbers>
#include <optional>

#include "engine/dsp/fourier.h"
#include "tests/engine/units/oscillator/ideal_waves.h"
#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

constexpr double kTau = 2 * std::numbers::pi;

struct MethodLimits {
  const char* name;
  bool hasTriangle;
  bool hasImpulse;
  std::optional<double> syncDb;  ///< the worst alias under hard sync, if it has that
  double near2kDb;               ///< the worst alias near 2 kHz at 48 kHz
  double anyPitchDb;             ///< and from 110 Hz to 8 kHz at any rate
  double sweepDb;                ///< what a sweep leaves below its fundamental
  double modulatedDb;            ///< aliases under PWM and FM
  double faithfulDb;             ///< the largest error in a harmonic, against the oversampled ideal
};

constexpr std::array<MethodLimits, 11> kMethodLimits{{
    {"iir", true, true, -100, -105, -105, -105, -90, -37},
    {"hybrid", true, true, {}, -105, -105, -105, -90, -37},
    {"blit", true, true, -85, -85, -85, -85, -90, -30},
    {"sincm", true, true, {}, -100, -100, -100, -40, -20},
    {"dsf", true, true, {}, -100, -100, -100, -40, -20},
    {"blep", false, false, -85, -85, -85, -85, -90, -37},
    {"minblep", false, false, -80, -80, -80, -80, -90, -37},
    {"polyblep", true, false, -22, -30, -22, -40, -35, -20},
    {"dpw", true, false, {}, -25, -17, -25, -30, -20},
    {"wavetable", true, true, {}, -85, -85, -85, -45, -30},
    {"additive", true, true, {}, -110, -105, -110, -50, -30},
}};

class Method : public testing::TestWithParam<MethodLimits> {
 protected:
  static std::string node(const std::string& rest) {
    return fmt::format("{} method {}", rest, GetParam().name);
  }

  static std::vector<std::string> waves() {
    std::vector<std::string> all{"saw", "pulse"};
    if (GetParam().hasTriangle) all.emplace_back("triangle");
    if (GetParam().hasImpulse) all.insert(all.end(), {"impulse", "impulse polarity bipolar"});
    return all;
  }

  static Spectrum listen(const std::string& rest, const Format& format = {},
                         const std::string& more = "") {
    return {probe(node(rest), Spectrum::kFrames, format, more), format.rate};
  }
};
INSTANTIATE_TEST_SUITE_P(, Method, testing::ValuesIn(kMethodLimits),
                         [](const auto& each) { return each.param.name; });

TEST_P(Method, KeepsItsAliasesDownOnEveryTarget) {
  for (const SimdTarget& target : simdTargets()) {
    for (const std::string& wave : waves()) {
      EXPECT_LE(listen(wave + " freq 2011.7", {.simd = target}).worstAliasDb(2011.7),
                GetParam().near2kDb)
          << wave << " on " << target;
    }
  }
}

TEST_P(Method, KeepsItsAliasesDownAcrossPitchAndRate) {
  for (const int rate : {44'100, 48'000, 96'000}) {
    for (const std::string& wave : waves()) {
      for (const double hertz : {110.3, -997.1, 7993.1}) {
        EXPECT_LE(listen(fmt::format("{} freq {}", wave, hertz), {.rate = rate})
                      .worstAliasDb(std::abs(hertz)),
                  GetParam().anyPitchDb)
            << wave << " " << hertz << " at " << rate;
      }
    }
  }
}

TEST_P(Method, HasTheIdealLevelPitchAndMean) {
  constexpr double kHertz = 375;  // so that the sound below is whole cycles
  const double impulse = 2 * kHertz / 48'000;
  const double narrowness = std::sin(std::numbers::pi * 0.3);
  struct Ideal {
    std::string wave;
    double fundamental;
    double mean;
  };
  std::vector<Ideal> ideals{{"saw", 4 / kTau, 0}, {"pulse width 0.3", 8 / kTau * narrowness, -0.4}};
  if (GetParam().hasTriangle) {
    ideals.push_back({"triangle width 0.3", 8 / (kTau * kTau * 0.3 * 0.7) * narrowness, 0});
  }
  if (GetParam().hasImpulse) {
    ideals.push_back({"impulse", impulse, impulse / 2});
    ideals.push_back({"impulse polarity bipolar width 0.3", 2 * impulse * narrowness, 0});
  }
  for (const auto& [wave, fundamental, mean] : ideals) {
    const Samples sound = probe(node(wave + " freq 187.5 pitch 12 amp 0.5"), Spectrum::kFrames);
    const Spectrum spectrum(sound, 48'000);
    EXPECT_NEAR(decibels(2 * spectrum.amplitudeAt(kHertz) / fundamental), 0, 0.05) << wave;
    EXPECT_NEAR(2 * responseAt(Sound(sound).last(1'280), 0, 48'000).real() / 1'280, mean,
                1e-3 * fundamental)
        << wave;
    if (wave != "saw") continue;
    EXPECT_NEAR(cents(spectrum.strongestHertz(), kHertz), 0, 0.01);
  }
}

TEST_P(Method, StaysFiniteAndQuietAtTheExtremes) {
  for (const std::string& wave : waves()) {
    const bool hasWidth = wave != "saw" && wave != "impulse";
    for (const std::string width : {"", " width 0", " width 1"}) {
      if (!hasWidth && !width.empty()) continue;
      for (const char* freq : {"0", "1e-3", "-440", "15000", "24000", "-1e9 pitch 1e9"}) {
        const std::string text = node(fmt::format("{}{} freq {}", wave, width, freq));
        const Samples sound = probe(text, 1'024);
        EXPECT_LT(peak(sound), 1.6) << text;
        if (std::abs(std::stod(freq)) >= 24'000) {
          EXPECT_LT(largestStep(Sound(sound).last(256)), 0.01) << text;
        }
      }
    }
  }
}

TEST_P(Method, RecoversFromNoiseOnItsInputs) {
  for (const std::string& wave : waves()) {
    std::string chaos = "/new /main/a noise\n/connect /main/a /main/x/freq 40000\n";
    if (wave == "pulse" || wave == "triangle") chaos += "/connect /main/a /main/x/width\n";
    const Samples sound = probe(node(wave + " freq 2011.7"), 8'000 + Spectrum::kFrames, {},
                                chaos + "@0.1 /free /main/a");
    EXPECT_LT(peak(sound), 3) << wave;
    EXPECT_LE(Spectrum(sound, 48'000).worstAliasDb(2011.7), GetParam().near2kDb) << wave;
  }
}

// A harmonic that pops in or out, a change of table and a seam are all clicks, and a click reaches
// below the fundamental, where a sweep has nothing of its own.
TEST_P(Method, SweepsWithoutAClick) {
  const Samples sound = probe(node("saw freq 1500"), 96'000, {},
                              "/main/x/freq 9000 1 exp\n@1 /main/x/freq 1500 1 exp");
  for (std::size_t start = 2'048; start + 2'048 < sound.size(); start += 512) {
    const double seconds = (static_cast<double>(start) + 1'024) / 48'000;
    const double hertz = 9'000 / std::pow(6, std::abs(seconds - 1));
    const Spectrum spectrum(Sound(sound).subspan(start, 2'048), 48'000);
    const double stray = spectrum.powerBetween(0.5 * hertz - 50, 0.5 * hertz + 50);
    ASSERT_LE(decibels(std::sqrt(stray) * kTau / 4), GetParam().sweepDb) << hertz;
  }
}

TEST_P(Method, KeepsItsAliasesDownUnderModulation) {
  const std::string modulator = "/new /main/m sine freq 101.3\n/connect /main/m /main/x/";
  EXPECT_LE(listen("pulse freq 1013", {}, modulator + "width 0.4").worstAliasDb(101.3),
            GetParam().modulatedDb);
  EXPECT_LE(listen("saw freq 1013", {}, modulator + "freq 300").worstAliasDb(101.3),
            GetParam().modulatedDb);
  if (!GetParam().syncDb) return;
  for (const std::string wave : {"saw", "pulse"}) {
    EXPECT_LE(listen(wave + " freq 4700 sync 2011.7").worstAliasDb(2011.7), GetParam().syncDb)
        << wave;
  }
}

/// A sound that repeats after `kPeriod` frames, and its ideal over a period that runs from 0 to 1.
struct Modulation {
  static constexpr int kPeriod = 2'048;
  static constexpr double kHertz = 48'000.0 / kPeriod;
  const char* name;
  std::string node;
  std::string more;
  std::function<double(double)> ideal;
};

/// The phase of a carrier of `carrier` cycles a period, swung by `depth` at `pace`. A frequency
/// holds for a frame, which makes it half a frame late.
double swungPhase(double t, double carrier, double depth, double pace) {
  const auto swing = [=](double u) {
    return -depth / (kTau * pace) * std::cos(kTau * pace * (u - 0.5 / Modulation::kPeriod));
  };
  return carrier * t + swing(t) - swing(0);
}

std::vector<Modulation> modulations() {
  const auto swing = [](const char* input, double depth, double pace) {
    return fmt::format("/new /main/m sine freq {}\n/connect /main/m /main/x/{} {}",
                       pace * Modulation::kHertz, input, depth);
  };
  return {{"sweep", "saw freq 3000", swing("freq", 96 * Modulation::kHertz, 1),
           [](double t) { return idealSaw(0.5 + swungPhase(t, 128, 96, 1)); }},
          {"fm", "saw freq 750", swing("freq", 16 * Modulation::kHertz, 16),
           [](double t) { return idealSaw(0.5 + swungPhase(t, 32, 16, 16)); }},
          {"pwm", "pulse freq 750", swing("width", 0.4, 4),
           [](double t) { return idealPulse(32 * t, 0.5 + 0.4 * std::sin(kTau * 4 * t)); }},
          {"sync", "saw freq 1777.5 sync 750", "",
           [](double t) { return idealSaw(2.37 * fraction(32 * t)); }}};
}

/// The amplitudes of the harmonics of one period.
std::vector<double> harmonicsOf(const std::vector<double>& period) {
  std::vector<double> amplitudes;
  const Bins bins = toBins(period);
  for (int n = 0; n * Modulation::kHertz < 16'000; ++n) {
    amplitudes.push_back(2 * std::abs(bins[n]) / static_cast<double>(period.size()));
  }
  return amplitudes;
}

TEST_P(Method, MatchesTheIdealOversampled128Times) {
  for (const Modulation& modulation : modulations()) {
    if (modulation.name == std::string("sync") && !GetParam().syncDb) continue;
    std::vector<double> fine(128 * Modulation::kPeriod);
    for (std::size_t i = 0; i < fine.size(); ++i) {
      fine[i] = modulation.ideal((static_cast<double>(i) + 0.5) / static_cast<double>(fine.size()));
    }
    const Samples sound =
        probe(node(modulation.node), 8 * Modulation::kPeriod, {}, modulation.more);
    const std::vector<double> heard = harmonicsOf({sound.end() - Modulation::kPeriod, sound.end()});
    const std::vector<double> ideal = harmonicsOf(fine);
    double error = 0;
    for (std::size_t n = 1; n < ideal.size(); ++n) {
      error = std::max(error, std::abs(heard[n] - ideal[n]));
    }
    EXPECT_LE(decibels(error / std::ranges::max(ideal)), GetParam().faithfulDb) << modulation.name;
  }
}

TEST_P(Method, GivesAVoiceTheSameSamplesWhateverItsNeighboursAndTheBlock) {
  for (const std::string& wave : waves()) {
    const std::string patch = fmt::format(R"(
      /new /i instrument voices 4
      /new /i/x {}
      /new /i/v vca gain 0
      /connect /i/note/pitch /i/x/pitch
      /connect /i/x /i/v
      /connect /i/note/velocity /i/v/gain 0.25
      /connect /i/v /i/out/left
      @0.001 /note /i 100 1
      @0.01 /i/x/freq 900 0.02
      @0.04 /i/x/freq 100
    )",
                                          node(wave));
    const Samples alone = render(patch, 3'000).left();
    ASSERT_GT(peak(alone), 0.01) << wave;
    const std::string inaudible = "@0.003 /note /i 50 1e-30\n@0.02 /note /i 120 1e-30\n";
    EXPECT_LT(largestDifference(alone, render(patch + inaudible, 3'000, {}, 37).left()), 1e-25)
        << wave;
  }
}

TEST_P(Method, RefusesWhatItCannotDoAndNamesOthers) {
  using testing::HasSubstr;
  Studio studio;
  const auto expectRefusal = [&](const std::string& line, const char* other) {
    const std::string reason = studio.refusalOf(line);
    EXPECT_THAT(reason, HasSubstr(fmt::format("method {} has no", GetParam().name)));
    EXPECT_THAT(reason, HasSubstr(other));
  };
  if (!GetParam().hasTriangle) expectRefusal("/new /main/t " + node("triangle"), "polyblep");
  if (!GetParam().hasImpulse) expectRefusal("/new /main/i " + node("impulse"), "sincm");
  studio.send("/new /main/s sine\n/new /main/x " + node("saw sync 0") + "\n/main/x/sync 0");
  if (!GetParam().syncDb) {
    expectRefusal("/new /main/y " + node("saw sync 100"), "minblep");
    expectRefusal("/main/x/sync 100", "minblep");
    expectRefusal("/connect /main/s /main/x/sync", "minblep");
  }
  if (GetParam().name != std::string("dsf")) expectRefusal("/main/x/rolloff 0.5", "dsf");
}

}  // namespace
}  // namespace polebank::test
