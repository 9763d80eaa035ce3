// The results of Stilson 2006, chapter 4.
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

constexpr int kThesisRate = 44'100;

/// The part of the spectrum, from DC up, in which no alias of a BLIT passes the first side lobe of
/// Blackman's window.
double cleanPart(int crossings, double corner) {
  constexpr double kHertz = 631.3;
  constexpr double kSideLobeDb = -74;
  const auto node =
      fmt::format("impulse freq {} method blit window blackman crossings {} bandwidth {}", kHertz,
                  crossings, corner * kThesisRate / 2);
  const Spectrum spectrum(probe(node, Spectrum::kFrames, {.rate = kThesisRate}), kThesisRate);
  for (int n = static_cast<int>(kThesisRate / kHertz); n * kHertz > kThesisRate / 2.0; --n) {
    const double alias = kThesisRate - n * kHertz;
    if (decibels(spectrum.amplitudeAt(alias) / spectrum.amplitudeAt(kHertz)) > kSideLobeDb) {
      return alias / (kThesisRate / 2.0);
    }
  }
  return 1;
}

// Figures 4.21 to 4.24: clean only at low frequencies, then over 60, 80 and 90% of the spectrum.
TEST(Stilson, DoublingTheZeroCrossingsHalvesTheAliasedBand) {
  EXPECT_NEAR(cleanPart(8, 1), 0.25, 0.1);
  EXPECT_NEAR(cleanPart(16, 1), 0.6, 0.07);
  EXPECT_NEAR(cleanPart(32, 1), 0.8, 0.07);
  EXPECT_NEAR(cleanPart(32, 0.9), 0.9, 0.07);
}

// Figure 4.28. The harmonics of 6500 Hz lie at 19.5 and 26 kHz, on either side of Nyquist.
TEST(Stilson, ModulatingPulseHeightsBandLimitsTheSidebands) {
  static constexpr double kModulator = 4'900;
  const auto sidebandsOf = [](const std::string& method) {
    const auto more =
        fmt::format("/new /main/m sine freq {}\n/connect /main/m /main/x/amp", kModulator);
    const Spectrum spectrum(
        probe("impulse freq 6500 method " + method, Spectrum::kFrames, {.rate = kThesisRate}, more),
        kThesisRate);
    const auto level = [&](double hertz) {
      return decibels(spectrum.amplitudeAt(hertz) / spectrum.amplitudeAt(6'500 + kModulator));
    };
    return std::pair{level(kThesisRate - (19'500 + kModulator)), level(26'000 - kModulator)};
  };
  const auto [bouncedAfter, enteredAfter] = sidebandsOf("sincm");
  EXPECT_NEAR(bouncedAfter, 0, 0.1);
  EXPECT_LT(enteredAfter, -100);
  const auto [bouncedBefore, enteredBefore] = sidebandsOf("blit");
  EXPECT_LT(bouncedBefore, -50);  // what is left comes from interpolating the modulator
  EXPECT_NEAR(enteredBefore, 0, 3);
}

// Figure 4.26: the period jumps from 9 to 21 just before an impulse is due. The steady-state method
// has already rung up for it. The sum of sincs has only the impulses that really happen.
TEST(Stilson, OnlyTheSumOfSincsFollowsAJumpOfThePeriod) {
  constexpr int kJump = 24 * 9 + 7;
  constexpr double kStart = 0.5;  // of a frame, so that the sincs' ringing falls on the frames
  const auto errorOf = [&](const std::string& options, int delay) {
    const auto more = fmt::format("@{} /main/x/freq {}\n@{} /main/x/freq {}", 1 / 48'000.0,
                                  48'000.0 / 9, kJump / 48'000.0, 48'000.0 / 21);
    const Samples sound =
        probe(fmt::format("impulse freq {} {}", kStart * 48'000 / 9, options), 500, {}, more);
    const double lastShort = kStart + 24 * 9;
    const double firstLong = kJump + (lastShort + 9 - kJump) * 21 / 9;
    const auto ideal = [&](int frame) {
      const auto sinc = [](double x) {
        return std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
      };
      double sum = 0;
      for (int k = 0; k < 5'000; ++k) {
        sum += sinc(frame - (lastShort - 9 * k)) + sinc(frame - (firstLong + 21 * k));
      }
      return sum;
    };
    return largestError(Sound(sound).subspan(kJump - 20 + delay, 40),
                        [&](int i) { return ideal(kJump - 20 + i); });
  };
  const double steadyState = errorOf("method sincm", 0);
  const double sumOfSincs = errorOf("method blit crossings 96 bandwidth 24000", 47);
  EXPECT_LT(sumOfSincs, 0.015);
  EXPECT_GT(steadyState, 4 * sumOfSincs);
  EXPECT_LT(steadyState, 0.3);
}

}  // namespace
}  // namespace polebank::test
