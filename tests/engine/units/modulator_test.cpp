#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/support/measure.h"
#include "tests/support/studio.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Sine);
POLEBANK_TEST_ON_EVERY_TARGET(Lfo);
POLEBANK_TEST_ON_EVERY_TARGET(Noise);
POLEBANK_TEST_ON_EVERY_TARGET(Adsr);

constexpr double kTwoPi = 2 * std::numbers::pi;

TEST_P(Sine, IsASine) {
  const Samples out = probe("sine freq 375 pitch -12 phase 0.1 amp 0.5", kRate, format());
  EXPECT_LT(largestError(out, [](int n) { return 0.5 * std::sin(kTwoPi * (0.1 + n / 256.0)); }),
            5e-7);
}

TEST_P(Sine, IsPure) {
  const Spectrum spectrum(probe("sine freq 997.3", Spectrum::kFrames, format()), kRate);
  EXPECT_LT(spectrum.worstAliasDb(997.3), -140);
  EXPECT_LT(decibels(spectrum.amplitudeAt(3 * 997.3)), -135);
  EXPECT_NEAR(cents(spectrum.strongestHertz(), 997.3), 0, 0.01);
}

TEST_P(Sine, PhaseModulationGivesBesselSidebands) {
  const std::string pm = "/new /main/m sine freq 100\n/connect /main/m /main/x/phase 0.5";
  const Spectrum spectrum(probe("sine freq 5000", Spectrum::kFrames, format(), pm), kRate);
  for (int n = 0; n < 6; ++n) {
    EXPECT_NEAR(spectrum.amplitudeAt(5000 + 100 * n), std::abs(std::cyl_bessel_j(n, kTwoPi / 2)),
                1e-5);
  }
}

TEST_P(Sine, IsSilentPastNyquist) {
  EXPECT_EQ(peak(probe("sine freq 30000", 1'000, format())), 0);
}

TEST_P(Lfo, DrawsItsShapes) {
  const std::array<std::pair<const char*, std::function<double(double)>>, 4> shapes{{
      {"sine", [](double t) { return std::sin(kTwoPi * t); }},
      {"triangle", [](double t) { return std::asin(std::sin(kTwoPi * t)) * 4 / kTwoPi; }},
      {"saw", [](double t) { return 2 * std::remainder(t, 1); }},
      {"square", [](double t) { return std::sin(kTwoPi * t) > 0 ? 1 : -1; }},
  }};
  for (const auto& shape : shapes) {
    const auto node = fmt::format("lfo freq 46.875 phase 0.3 amp 2 shape {}", shape.first);
    const auto expected = [&](int n) { return 2 * shape.second(0.3 + n / 1024.0); };
    EXPECT_LT(largestError(probe(node, 4'096, format()), expected), 2e-6) << shape.first;
  }
}

TEST_P(Lfo, RandomHoldsOneValueForEachCycle) {
  const Samples out = probe("lfo freq 750 shape random", 64 * 2'000, format());
  for (int n = 1; n < std::ssize(out); ++n) ASSERT_EQ(out[n] != out[n - 1], n % 64 == 0) << n;
  EXPECT_NEAR(rms(out), std::sqrt(1.0 / 3), 0.03);
}

TEST_P(Noise, FallsAtTheSlopeOfItsColor) {
  for (const auto& [color, dbPerOctave] :
       {std::pair{"white", 0.0}, {"pink", 3.01}, {"brown", 6.02}}) {
    constexpr int kPieces = 40;
    const Samples out =
        probe(fmt::format("noise color {}", color), kPieces * Spectrum::kLength, format());
    std::array<double, 7> density{};  // octaves from 100 Hz
    for (std::size_t piece = 0; piece < kPieces; ++piece) {
      const Spectrum spectrum(Sound(out).subspan(piece * Spectrum::kLength, Spectrum::kLength),
                              kRate);
      for (std::size_t i = 0; i < density.size(); ++i) {
        density.at(i) += spectrum.powerBetween(100 << i, 200 << i) / (100 << i);
      }
    }
    for (int i = 0; i < std::ssize(density); ++i) {
      EXPECT_NEAR(10 * std::log10(density.at(i) / density[3]), dbPerOctave * (3 - i), 1)
          << color << i;
    }
    EXPECT_NEAR(rms(out), std::sqrt(1.0 / 3) / (dbPerOctave == 0 ? 1 : 3), 0.01) << color;
  }
}

TEST_P(Noise, IsIndependentBetweenVoicesAndNodes) {
  const Take take = render(R"(
    /new /n instrument
    /new /n/a noise amp 0.1
    /new /n/b noise amp 0.1
    /connect /n/a /n/out/left
    /connect /n/b /n/out/left
    /note /n 60 1
    /note /n 60 1)",
                           kRate, format());
  EXPECT_NEAR(rms(take.left()), 0.1 * std::sqrt(4.0 / 3), 0.002);  // powers add, not levels
}

TEST_P(Adsr, FollowsItsFormulaFrameByFrame) {
  const Samples out = probe("adsr attack 0.01 decay 0.02 sustain 0.4 release 0.05", 9'600, format(),
                            "@0.005 /main/x/gate 1\n@0.1 /main/x/gate 0");
  const auto done = [](int n, int start, double length) {
    return std::clamp((n - start + 1) / length, 0.0, 1.0);
  };
  const auto expected = [&](int n) {
    if (n < 720) return done(n, 240, 480);
    if (n < 4'800) return 0.4 + 0.6 * std::pow(1 - done(n, 720, 960), 3);
    return 0.4 * std::pow(1 - done(n, 4'800, 2'400), 3);
  };
  EXPECT_LT(largestError(out, expected), 1e-5);
  EXPECT_EQ(out[719], 1);
  EXPECT_EQ(out[7'199], 0);
}

TEST_P(Adsr, KeepsTimeOverAMinute) {
  const Samples out = probe("adsr gate 1 attack 60", 61 * 8'000, format(8'000));
  EXPECT_NEAR(firstAbove(out, 0.999'999) / 8'000.0, 60, 0.03);
}

TEST_P(Adsr, NeverJumpsWhenRetriggeredOrRetimed) {
  const Samples out =
      probe("adsr gate 1 attack 0.05 decay 0.2 sustain 0.2 release 0.2", 24'000, format(), R"(
    @0.02 /main/x/gate 0
    @0.05 /main/x/gate 1
    @0.15 /main/x/decay 5
    @0.30 /main/x/gate 0
    @0.31 /main/x/release 0.15)");
  EXPECT_LT(largestStep(out), 1.01 / 2'400);
  EXPECT_EQ(peak(out), 1);
}

TEST_P(Adsr, TimesOfZeroTakeOneFrame) {
  const Samples out = probe("adsr gate 1 attack 0 decay -1 sustain 0.5 release 0", 100, format(),
                            "@0.001 /main/x/gate 0");
  EXPECT_EQ((Samples{out[0], out[1], out[47], out[48]}), (Samples{1, 0.5, 0.5, 0}));
}

}  // namespace
}  // namespace polebank::test
