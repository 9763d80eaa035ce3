// The units that choose a value: hold, select and quantize.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

POLEBANK_TEST_ON_EVERY_TARGET(Choosing);

/// Open for the first 64 frames of every 128.
const char* const kSquareGate = "lfo freq 375 shape square";

TEST_P(Choosing, HoldSamplesAtEachTriggerOrTracksWhileOpen) {
  const Samples in = probe("sine freq 101 phase 0.1", 1'000, format());
  const std::string wires = feed("sine freq 101 phase 0.1") + feed(kSquareGate, "trigger");
  EXPECT_EQ(
      largestError(probe("hold", 1'000, format(), wires), [&](int n) { return in[n - n % 128]; }),
      0);
  EXPECT_EQ(largestError(probe("hold mode track", 1'000, format(), wires),
                         [&](int n) { return in[std::min(n, n - n % 128 + 63)]; }),
            0);
}

TEST_P(Choosing, HoldCountsUntilItIsReset) {
  const Samples out =
      probe("hold mode sum in 2", 2'000, format(),
            feed(kSquareGate, "trigger") + feed("lfo freq 93.75 shape square", "reset"));
  EXPECT_EQ(largestError(out, [](int n) { return 2 + 2 * (n / 128 % 4); }), 0);
}

TEST_P(Choosing, SelectSwitchesOrFadesAlongItsInputs) {
  const std::array values{3.0, -1.0, 4.0, 1.5, -5.0, 9.0, 2.0, 6.0, 6.0};
  const std::string node = "select in 3 b -1 c 4 d 1.5 e -5 f 9 g 2 h 6";
  const Samples index = probe("sine freq 100 amp 9", 480, format());
  const std::string sweep = feed("sine freq 100 amp 9", "index");
  const auto place = [&](int n) { return std::clamp<double>(index[n], 0, 7); };
  EXPECT_EQ(
      largestError(probe(node, 480, format(), sweep), [&](int n) { return values.at(place(n)); }),
      0);
  const auto mixed = [&](int n) {
    return std::lerp(values.at(place(n)), values.at(place(n) + 1), std::fmod(place(n), 1));
  };
  EXPECT_LT(largestError(probe(node + " mode mix", 480, format(), sweep), mixed), 2e-6);
}

TEST_P(Choosing, QuantizeFindsTheNearestNote) {
  const Samples in = probe("sine freq 47 amp 40 phase 0.01", 1'000, format());
  const auto check = [&](const std::string& options, const std::vector<double>& notes, double root,
                         double octave) {
    const auto nearest = [&](int n) {
      double best = 1e9;
      for (int octaves = -6; octaves <= 6; ++octaves) {
        for (const double note : notes) {
          const double pitch = root + note + octaves * octave;
          if (std::abs(pitch - in[n]) < std::abs(best - in[n])) best = pitch;
        }
      }
      return best;
    };
    const Samples out =
        probe("quantize " + options, 1'000, format(), feed("sine freq 47 amp 40 phase 0.01"));
    EXPECT_LT(largestError(out, nearest), 1e-5) << options;
  };
  check("", {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, 0, 12);
  check("scale major root 3", {0, 2, 4, 5, 7, 9, 11}, 3, 12);
  check("scale minorpentatonic root -2", {0, 3, 5, 7, 10}, -2, 12);
  check("notes \"7.02 -1 22.5\" octave 19", {3.5, 7.02, 18}, 0, 19);
}

TEST_P(Choosing, QuantizeCountsDegrees) {
  for (const auto& [degree, pitch] : {std::pair{0, 3}, {2, 6}, {7, 15}, {-1, 1}, {-9, -13}}) {
    EXPECT_EQ(
        probe(fmt::format("quantize mode degree scale minor root 3 in {}", degree), 1, format())[0],
        pitch);
  }
}

TEST(QuantizeSettings, ThatDoNotGoTogetherAreRefused) {
  EXPECT_THAT(refusalOfNode("quantize scale major notes \"0 7\""), testing::HasSubstr("not both"));
  EXPECT_THAT(refusalOfNode("quantize octave 19"), testing::HasSubstr("needs notes"));
}

}  // namespace
}  // namespace polebank::test
