#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

#include "engine/refusal.h"
#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

/// Plays each text on both, from a fixed seed so that the test cannot fail by chance.
void compareChance(const std::vector<std::string>& texts, double seconds,
                   const std::function<void(Sound ours, Sound theirs)>& compare) {
  Trial trial{.texts = {}, .seconds = seconds};
  for (const std::string& text : texts) trial.texts.push_back("RandSeed.ir(1, 7); " + text);
  const std::vector<Take> ours = trial.ours();
  const std::vector<Take> theirs = trial.theirs();
  for (std::size_t i = 0; i < texts.size(); ++i) {
    SCOPED_TRACE(texts[i].substr(0, 100));
    compare(ours[i].left(), theirs[i].left());
  }
}

Samples everyNth(Sound sound, std::size_t stride) {
  Samples picked;
  for (std::size_t i = 0; i < sound.size(); i += stride) picked.push_back(sound[i]);
  return picked;
}

/// Kolmogorov and Smirnov's: the largest gap between the shares of each that lie below some value.
double distanceBetween(Samples a, Samples b) {
  std::ranges::sort(a);
  std::ranges::sort(b);
  const auto shareUpTo = [](const Samples& all, float value) {
    constexpr float kRounding = 1e-5F;
    return static_cast<double>(std::ranges::upper_bound(all, value + kRounding) - all.begin()) /
           static_cast<double>(all.size());
  };
  double distance = 0;
  for (const Samples* some : {&a, &b}) {
    for (const float value : *some) {
      distance = std::max(distance, std::abs(shareUpTo(a, value) - shareUpTo(b, value)));
    }
  }
  return distance;
}

/// The level around 100 Hz, as the change from one mean of 200 frames to the next.
double rumbleOf(Sound sound) {
  constexpr std::size_t kFrames = 200;
  Samples sums(sound.size() / kFrames);
  for (std::size_t i = 0; i < sums.size() * kFrames; ++i) sums[i / kFrames] += sound[i];
  std::adjacent_difference(sums.begin(), sums.end(), sums.begin());
  return rms(sums);
}

/// In octaves from 375 Hz up, but for those that are too far below the loudest to be heard.
void expectSameOctaves(Sound ours, Sound theirs, double toleranceDb, int octaves = 6) {
  const auto octavesOf = [octaves](Sound sound) {
    constexpr std::size_t kWindow = 2'048;
    std::vector<double> powers(octaves);
    for (std::size_t from = 0; from + kWindow <= sound.size(); from += kWindow) {
      const Spectrum spectrum(sound.subspan(from, kWindow), kRate);
      for (std::size_t i = 0; i < powers.size(); ++i) {
        powers[i] += spectrum.powerBetween(375 << i, 750 << i);
      }
    }
    return powers;
  };
  const std::vector<double> own = octavesOf(ours);
  const std::vector<double> other = octavesOf(theirs);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (other[i] < 1e-5 * std::ranges::max(other)) continue;
    EXPECT_NEAR(decibels(own[i] / other[i]) / 2, 0, toleranceDb) << "from " << (375 << i) << " Hz";
  }
}

TEST(NoiseUgens, HaveScsynthsSpectraAndSpreads) {
  compareChance(
      {"WhiteNoise.ar", "ClipNoise.ar", "p = PinkNoise.ar; p - Lag.ar(p, 0.1)", "BrownNoise.ar",
       "GrayNoise.ar", "Dust.ar(5000)", "Dust2.ar(5000)", "LFNoise0.ar(2100)", "LFNoise1.ar(2100)",
       "LFNoise2.ar(2100)", "LFClipNoise.ar(2100)", "LFDNoise0.ar(2100)", "LFDNoise1.ar(2100)",
       "LFDNoise3.ar(2100)", "LFDClipNoise.ar(2100)",
       "LFDNoise1.ar(LFTri.ar(30, 0) * 2000 + 2100)"},
      2, [](Sound ours, Sound theirs) {
        expectSameOctaves(ours, theirs, 1.2);
        EXPECT_NEAR(decibels(rumbleOf(ours) / rumbleOf(theirs)), 0, 1.5);
        EXPECT_LT(distanceBetween(everyNth(ours, 31), everyNth(theirs, 31)), 0.12);
      });
}

TEST(NoiseUgens, AtControlRateTakeStepsLikeScsynths) {
  compareChance({"WhiteNoise.kr", "ClipNoise.kr", "PinkNoise.kr", "BrownNoise.kr", "GrayNoise.kr",
                 "Dust.kr(200)", "Dust2.kr(200)", "LFNoise0.kr(200)", "LFNoise1.kr(200)",
                 "LFNoise2.kr(200)", "LFClipNoise.kr(200)", "LFDNoise0.kr(200)",
                 "LFDNoise1.kr(200)", "LFDNoise3.kr(200)", "LFDClipNoise.kr(200)"},
                2, [](Sound ours, Sound theirs) {
                  const auto stepsOf = [](Sound sound) {
                    Samples steps = everyNth(sound, kSliceFrames);
                    std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
                    return steps;
                  };
                  EXPECT_LT(distanceBetween(stepsOf(ours), stepsOf(theirs)), 0.08);
                });
}

TEST(NoiseUgens, ChangeOnScsynthsFrames) {
  compareChance(
      {"LFNoise0.ar(441)", "LFNoise0.ar(7)", "LFNoise0.kr(33)", "LFDNoise0.kr(33)",
       "LFNoise0.ar(LFPulse.kr(7, 0, 0.5) * 300 + 21)",
       "LFDNoise0.kr(LFPulse.kr(7, 0, 0.5) * 100 + 11)", "TRand.ar(0, 1, Impulse.ar(441, 0))",
       "TExpRand.ar(1, 2, Impulse.ar(33, 0))", "TIRand.kr(0, 1000000, LFSaw.kr(33, 0))"},
      0.3, [](Sound ours, Sound theirs) {
        const auto changesIn = [](Sound sound) {
          std::vector<std::size_t> frames;
          for (std::size_t i = 1; i < sound.size(); ++i) {
            if (sound[i] != sound[i - 1]) frames.push_back(i);
          }
          return frames;
        };
        EXPECT_FALSE(changesIn(theirs).empty());
        EXPECT_EQ(changesIn(ours), changesIn(theirs));
      });
}

TEST(NoiseUgens, CrackleByScsynthsRule) {
  const auto expectRule = [](Sound sound) {
    EXPECT_GT(rms(sound), 0.03);
    for (std::size_t i = 2; i < sound.size(); ++i) {
      ASSERT_NEAR(sound[i], std::abs(1.9 * sound[i - 1] - sound[i - 2] - 0.05), 1e-6);
    }
  };
  compareChance({"Crackle.ar(1.9)"}, 0.02, [&](Sound ours, Sound theirs) {
    expectRule(ours);
    expectRule(theirs);
  });
}

TEST(ChanceUgens, SpreadTheirNumbersAsScsynthsDo) {
  constexpr int kNumbers = 750;  // one for each slice of a second
  std::vector<std::string> texts{
      "TRand.kr(-1, 3, LFPulse.kr(375, 0, 0.5))", "TIRand.ar(-1, 3, Impulse.ar(900, 0))",
      "TExpRand.ar(0.01, 3, Impulse.ar(900, 0))", "CoinGate.ar(0.3, Impulse.ar(750, 0) * 2)",
      "CoinGate.kr(0.3, Impulse.kr(375, 0))",     "Vibrato.kr(1, 90, 0.5, 0, 0, 0.3, 0.8, 0, 0)"};
  for (const char* call : {"Rand.ir(-1, 3)", "IRand.ir(-1.5, 3.7)", "IRand.ir(3, -1)",
                           "ExpRand.ir(0.01, 3)", "ExpRand.ir(-4, -1)", "LinRand.ir(1, 2, 0)",
                           "LinRand.ir(1, 2, 1)", "NRand.ir(1, 2, 3)", "NRand.ir(1, 2, 100)"}) {
    std::string text = fmt::format("Select.kr(LFSaw.kr(0.5, 0) * {}", kNumbers);
    for (int i = 0; i < kNumbers; ++i) text += fmt::format(", {}", call);
    texts.push_back(text + ")");
  }
  compareChance(texts, 0.99, [](Sound ours, Sound theirs) {
    EXPECT_LT(distanceBetween(everyNth(ours, kSliceFrames), everyNth(theirs, kSliceFrames)), 0.1);
  });
}

TEST(ChanceUgens, ThatLeaveNothingToChanceAreScsynths) {
  expectSameAsScsynth(
      {{"Hasher.ar(LFSaw.ar(750, 0) * 1000)", "Hasher.kr(0)", "Hasher.kr(-0.3)",
        "MantissaMask.ar(LFSaw.ar(750, 0) * 1.3, 2)", "MantissaMask.kr(-7.7, 0)",
        "CoinGate.ar(1, Impulse.ar(441, 0) * 0.3)", "CoinGate.kr(1, LFPulse.kr(33, 0, 0.5))"}},
      0);
}

TEST(RandSeedUgen, GivesTheSameNoiseAgain) {
  constexpr int kPeriod = 10 * kSliceFrames;
  const auto noise = [](int seed) {
    return fmt::format(
        "RandID.ir(3); RandSeed.kr(Impulse.kr(75, 0), {}); "
        "WhiteNoise.ar + Dust.ar(900) + TRand.ar(0, 1, Impulse.ar(750, 0)) + Rand.ir(0, 1)",
        seed);
  };
  const std::vector<Take> takes = Trial{{noise(5), noise(5), noise(6)}}.ours();
  EXPECT_EQ(takes[0].left(), takes[1].left());
  EXPECT_GT(largestDifference(takes[0].left(), takes[2].left()), 1);
  const Sound sound = takes[0].left();
  EXPECT_EQ(largestDifference(sound.subspan(kPeriod, kPeriod), sound.subspan(3 * kPeriod, kPeriod)),
            0);
}

TEST(NoiseUgens, DifferFromSynthToSynthAndFromUgenToUgen) {
  const std::string text = "[WhiteNoise.ar, WhiteNoise.ar]";
  const std::vector<Take> takes = Trial{{text, text}}.ours();
  const Samples& one = takes[0].left();
  for (const Samples& other : {takes[0].right(), takes[1].left(), takes[1].right()}) {
    const double product = std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
    EXPECT_NEAR(product / static_cast<double>(one.size()), 0, 0.02);
  }
}

TEST(NoiseUgens, AreTheSameOnEveryTarget) {
  const Trial trial{{"WhiteNoise.ar", "PinkNoise.ar", "PinkNoise.kr", "GrayNoise.ar",
                     "BrownNoise.ar", "Dust.ar(900)", "LFNoise2.ar(90)", "LFDNoise3.ar(900)",
                     "NRand.ir(0, 1, 5)"}};
  const std::vector<Take> best = trial.ours();
  for (const SimdTarget target : simdTargets()) {
    const std::vector<Take> takes = trial.ours(target);
    for (std::size_t i = 0; i < takes.size(); ++i) {
      EXPECT_LT(largestDifference(takes[i].left(), best[i].left()), 1e-5) << trial.texts[i];
    }
  }
}

TEST(GendyUgens, HaveScsynthsSpectra) {
  compareChance({"Gendy1.ar(1, 1, 1, 1, 440, 660, 0.5, 0.5, 12, 12)",
                 "Gendy1.ar(0, 4, 1, 0.5, 100, 1500, 0.9, 0.2, 20, 7)",
                 "Gendy2.ar(1, 1, 1, 1, 440, 660, 0.5, 0.5, 12, 12, 1.17, 0.31)"},
                2, [](Sound ours, Sound theirs) {
                  expectSameOctaves(ours, theirs, 2);
                  EXPECT_NEAR(decibels(rms(ours) / rms(theirs)), 0, 1);
                });
}

TEST(GendyUgens, KeepInTuneAndHaveScsynthsSpectrumBelowItsGlitches) {
  compareChance({"Gendy3.ar(1, 1, 1, 1, 440, 0.5, 0.5, 12, 12)"}, 2,
                [](Sound ours, Sound theirs) { expectSameOctaves(ours, theirs, 2, 4); });
  const Samples fixed = Trial{{"Gendy3.ar(1, 1, 1, 1, 100, 0, 0, 12, 12)"}}.ours()[0].left();
  EXPECT_GT(rms(fixed), 0.1);
  EXPECT_LT(largestDifference(Sound(fixed).first(480), Sound(fixed).last(480)), 1e-4);
}

// One corner, with small steps, shows each step by itself.
TEST(GendyUgens, StepByScsynthsDistributions) {
  std::vector<std::string> texts;
  for (int distribution = 0; distribution < 7; ++distribution) {
    for (const double shape : {0.4, 1.0}) {
      texts.push_back(fmt::format("Gendy1.ar({}, 0, {}, 1, 12000, 12000, 0.00002, 0, 1, 1)",
                                  distribution, shape));
    }
  }
  compareChance(texts, 0.1, [](Sound ours, Sound theirs) {
    const auto stepsOf = [](Sound sound) {
      Samples steps = everyNth(sound.subspan(8), 4);
      std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
      std::ranges::sort(steps);
      return steps;
    };
    const Samples own = stepsOf(ours);
    const Samples other = stepsOf(theirs);
    for (const std::size_t place : {120, 300, 600, 900, 1'080}) {
      EXPECT_NEAR(own[place] / 2e-5, other[place] / 2e-5, 0.12);
    }
  });
}

TEST(GendyUgens, RefuseTooManyControlPoints) {
  const Trial trial{{"Gendy1.ar(1, 1, 1, 1, 440, 660, 0.5, 0.5, 5000, 12)"}};
  EXPECT_THROW(static_cast<void>(trial.ours()), Refusal);
}

}  // namespace
}  // namespace polebank::test
