#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <set>

#include "tests/engine/units/rhythm/edges.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::ElementsAre;

POLEBANK_TEST_ON_EVERY_TARGET(TimedLfo);

double sineOfCycles(double cycles) {
  return std::sin(2 * std::numbers::pi * cycles);
}

std::string lfoVoice(const std::string& options) {
  return "/new /i instrument\n/new /i/x lfo amp 0.25 " + options + "\n/connect /i/x /i/out/left\n";
}

TEST_P(TimedLfo, APeriodInBeatsFollowsARampOfTheTempo) {
  const auto expected = [](int n) { return sineOfCycles(3 * (n / 48e3 + std::pow(n / 48e3, 2))); };
  EXPECT_LT(
      largestError(probe("lfo beats 0.333", 48'000, format(), "/tempo 60\n/tempo 180 1"), expected),
      2e-6);
}

TEST_P(TimedLfo, HasNotDriftedByAFrameAfterAnHourAt133) {
  EXPECT_EQ(gateEdges(afterAnHour("lfo shape square beats 0.333", 42'000, format())),
            tripletEdgesAt133());
}

TEST_P(TimedLfo, StartsWithItsNoteOrKeepsToTheGrid) {
  const auto edges = [](const std::string& start) {
    const std::string patch = lfoVoice("shape square beats 0.25 start " + start);
    return gateEdges(render(patch + "@0.01 /note /i 60 1", 7'000, format()).left());
  };
  EXPECT_THAT(edges("zero"), ElementsAre(480, 3'480, 6'480));
  EXPECT_THAT(edges("beat"), ElementsAre(480, 3'000, 6'000));
}

TEST_P(TimedLfo, ReturnsToTheGridWithoutAJumpAndRunsOnWhileTheBeatIsStopped) {
  for (const bool isRamp : {false, true}) {
    const char* change =
        isRamp ? "/tempo beat 999\n@0.1 /main/x/beats 1 0.1" : "@0.1 /tempo beat 0.5";
    const Samples sound = probe("lfo beats 2", 24'000, format(), change);
    EXPECT_LT(largestStep(sound), 0.004) << change;
    const auto settled = [&](int n) {
      const double beat = (n + 14'400) / 24'000.0;
      return sineOfCycles(isRamp ? beat : (beat + 0.3) / 2);
    };
    EXPECT_LT(largestError(Sound(sound).subspan(14'400), settled), 2e-6) << change;
  }
  EXPECT_LT(largestError(probe("lfo beats 1", 24'000, format(), "@0.1 /tempo stop"),
                         [](int n) { return sineOfCycles(n / 24'000.0); }),
            2e-6);
}

TEST_P(TimedLfo, AResetBeginsACycleOnItsFrame) {
  const std::string resets = "@0.01 /main/x/reset 1\n@0.02 /main/x/reset 0\n@0.03 /main/x/reset 1";
  const auto expected = [](int n) {
    const int since = n >= 1'440 ? 1'440 : 480 * static_cast<int>(n >= 480);
    return sineOfCycles((n - since) / 6'000.0);
  };
  for (const char* lfo : {"lfo freq 8", "lfo beats 0.25"}) {
    EXPECT_LT(largestError(probe(lfo, 9'000, format(), resets), expected), 2e-5) << lfo;
  }
}

TEST_P(TimedLfo, SmoothEasesFromEachRandomValueToTheNext) {
  const Samples held = probe("lfo freq 187.5 shape random", 5'000, format());
  const auto expected = [&](int n) {
    const double x = n % 256 / 256.0;
    return held[n] + (held[n + 256] - held[n]) * x * x * (3 - 2 * x);
  };
  EXPECT_LT(largestError(probe("lfo freq 187.5 shape smooth", 4'000, format()), expected), 1e-6);
}

TEST_P(TimedLfo, StartsAtRandomWhenAskedAndInAUnisonUnlessItKeepsTime) {
  const auto firstValues = [](const std::string& options, int unison) {
    Studio studio(format());
    studio.send(lfoVoice("shape saw " + options) +
                fmt::format("/midi/voicing /i unison {}", unison));
    std::set<float> values;
    for (int note = 0; note < 20; ++note) {
      studio.send("/midi 144 60 100");
      values.insert(studio.play(10).left().front());
      studio.send("/midi 128 60 0");
      studio.play(600);
    }
    return values;
  };
  EXPECT_THAT(firstValues("", 1), ElementsAre(0));
  EXPECT_THAT(firstValues("beats 1", 2), ElementsAre(0));
  EXPECT_EQ(firstValues("", 2).size(), 20U);
  const std::set<float> random = firstValues("start random", 1);
  EXPECT_GT(*random.rbegin() - *random.begin(), 0.35);
}

TEST_P(TimedLfo, KeepsItsPlaceWhileItIsTurnedDown) {
  EXPECT_LT(largestError(probe("lfo freq 8 amp 0", 2'000, format(), "@0.02 /main/x/amp 1"),
                         [](int n) { return n < 960 ? 0 : sineOfCycles(n / 6'000.0); }),
            2e-5);
}

}  // namespace
}  // namespace polebank::test
