#include "analysis/eq/fit.h"

#include <gmock/gmock.h>

#include "tests/analysis/curves.h"
#include "tests/support/studio.h"

namespace polebank::analysis {
namespace {

using eq::Mode;

TEST(FitEq, FindsTheSectionsThatMadeACurve) {
  const Equaliser maker{
      test::kRate,
      -2,
      {{Mode::kLowShelf, 80, 5}, {Mode::kPeak, 600, -8, 2}, {Mode::kPeak, 5000, 4, 1}}};
  const GainCurve curve = sampled([&](double hertz) { return maker.decibelsAt(hertz); });
  for (const char* algorithm : {"greedy", "extrema"}) {
    const Equaliser found = fitEqualiser(curve, {.algorithm = algorithm}, test::kRate);
    ASSERT_EQ(found.sections.size(), 3U) << algorithm;
    EXPECT_NEAR(found.level, maker.level, 0.02);
    for (std::size_t i = 0; i < 3; ++i) {
      EXPECT_EQ(found.sections[i].mode, maker.sections[i].mode);
      EXPECT_NEAR(found.sections[i].hertz / maker.sections[i].hertz, 1, 0.01);
      EXPECT_NEAR(found.sections[i].gain, maker.sections[i].gain, 0.02);
    }
  }
}

TEST(FitEq, KeepsToItsNumberOfSections) {
  for (const char* algorithm : {"greedy", "extrema"}) {
    for (const int most : {1, 2, 3}) {
      const FitOptions options{.algorithm = algorithm, .sections = most};
      EXPECT_LE(std::ssize(fitEqualiser(sampled(hills), options, test::kRate).sections), most);
    }
    const GainCurve flat = sampled([](double) { return 3; });
    EXPECT_TRUE(fitEqualiser(flat, {.algorithm = algorithm}, test::kRate).sections.empty());
  }
}

TEST(FitEq, KeepsToItsBoostBeyondTheCurvesEndsToo) {
  GainCurve slope = flatCurve(200, 2'000, 24);
  for (Point& point : slope) point.y = 6 - 5 * std::log2(point.x / 200);
  for (const bool refines : {true, false}) {
    const Equaliser found = fitEqualiser(slope, {.refines = refines, .mostBoost = 6}, test::kRate);
    for (const Point& point : flatCurve(1, 24'000, 50)) EXPECT_LT(found.decibelsAt(point.x), 6.01);
    if (refines) {
      EXPECT_LT(rootMeanSquare(found.shortfall(slope)), 0.2);
    }
  }
}

}  // namespace
}  // namespace polebank::analysis
