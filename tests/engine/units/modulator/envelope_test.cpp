#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "tests/engine/units/modulator/probes.h"

namespace polebank::test {
namespace {

using testing::HasSubstr;

POLEBANK_TEST_ON_EVERY_TARGET(Points);

double curved(double from, double to, double curve, double x) {
  return from + (to - from) * std::expm1(curve * std::clamp(x, 0.0, 1.0)) / std::expm1(curve);
}

TEST_P(Points, FollowTheirCurvesAtEveryRate) {
  for (const int rate : kUsualRates) {
    const Samples out = probeFor(
        0.1, "envelope gate 1 points \"0.2  1 0.01 0  -1 0.03 -4  0.5 0.02 3\"", format(rate));
    const auto expected = [rate](int n) {
      const double t = (n + 1.0) / rate;
      if (t < 0.01) return 0.2 + 80 * t;
      return t < 0.04 ? curved(1, -1, -4, (t - 0.01) / 0.03)
                      : curved(-1, 0.5, 3, (t - 0.04) / 0.02);
    };
    EXPECT_LT(largestError(out, expected), 5e-6) << rate;
  }
}

TEST_P(Points, HaveNamedShapes) {
  using std::numbers::pi;
  for (const auto& [shape, formula] : std::map<std::string, double (*)(double)>{
           {"lin", [](double x) { return 1 + 63 * x; }},
           {"exp", [](double x) { return std::pow(64, x); }},
           {"sine", [](double x) { return 32.5 - 31.5 * std::cos(pi * x); }},
           {"welch", [](double x) { return 1 + 63 * std::sin(pi * x / 2); }},
           {"squared", [](double x) { return std::pow(1 + 7 * x, 2); }},
           {"cubed", [](double x) { return std::pow(1 + 3 * x, 3); }},
           {"step", [](double) { return 64.0; }},
           {"wait", [](double) { return 1.0; }}}) {
    const Samples out =
        probe("envelope gate 1 points \"1 64 0.01 0\" shape " + shape, 479, format());
    EXPECT_LT(largestError(out, [at = formula](int n) { return at((n + 1) / 480.0); }), 1e-4)
        << shape;
  }
}

TEST_P(Points, WaitAtHoldAndLeaveFromWhereTheyAre) {
  const std::string node = "envelope gate 1 points \"0  1 0.02 0  0.5 0.02 0  0 0.1 0\" hold 2";
  const Samples held = probeFor(0.25, node, format(), "@0.1 /main/x/gate 0");
  EXPECT_EQ(valueAt(held, 0.09), 0.5);
  EXPECT_NEAR(valueAt(held, 0.15), 0.25, 2e-4);
  EXPECT_EQ(peak(between(held, 0.2, 0.25)), 0);
  const Samples early = probeFor(0.1, node, format(), "@0.015 /main/x/gate 0");
  EXPECT_NEAR(valueAt(early, 0.065), 0.375, 2e-4);
  EXPECT_EQ(firstAbove(probeFor(0.25, node, format(), "@0.1 /main/x/gate 0", "done"), 0), 9'599);
}

TEST_P(Points, PlayToTheEndOnATriggerAndKeepTheirVoice) {
  const Take take = render(R"(
    /new /i instrument
    /new /i/e envelope points "0  0 0.2 0  0.5 0.01 0  0 0.01 0"
    /connect /i/note/gate /i/e/gate
    /connect /i/e /i/out/left
    /note /i 60 1 0.001)",
                           kRate / 4, format());
  EXPECT_FLOAT_EQ(valueAt(take.left(), 0.21 - 1.0 / kRate), 0.5);
}

TEST_P(Points, LoopWithoutDriftEvenThroughAnInstantStage) {
  for (const int rate : kUsualRates) {
    const Samples out =
        probeFor(1, "envelope gate 1 points \"0  1 0.00317 0  0 0 0\" loop 0", format(rate));
    EXPECT_NEAR(valueAt(out, 300.5 * 0.00317, rate), 0.5, 1.5 / (0.00317 * rate)) << rate;
  }
}

TEST_P(Points, LeaveTheLoopWhenTheGateCloses) {
  const Samples out = probeFor(
      0.2, "envelope gate 1 points \"0  1 0.01 0  0.5 0.01 0  1 0.01 0  -1 0.05 0\" hold 3 loop 1",
      format(), "@0.1 /main/x/gate 0");
  EXPECT_NEAR(valueAt(out, 0.08), 0.5, 2e-3);
  EXPECT_NEAR(valueAt(out, 0.09), 1, 2e-3);
  EXPECT_NEAR(valueAt(out, 0.125), -0.25, 2e-3);
  EXPECT_EQ(out.back(), -1);
}

TEST_P(Points, RestartFromTheFirstLevelOnlyIfTheyEndElsewhere) {
  const auto restarted = [](const std::string& options) {
    return valueAt(probeFor(0.06, "envelope gate 1 " + options, format(),
                            "@0.04 /main/x/gate 0\n@0.05 /main/x/gate 1"),
                   0.05);
  };
  EXPECT_NEAR(restarted("points \"1 0 0.1 0\""), 1, 1e-3);
  EXPECT_NEAR(restarted("points \"1 0 0.1 0\" restart current"), 0.5, 1e-3);
  EXPECT_NEAR(restarted("points \"0 1 0.1 0 0 1 0\""), 0.5, 1e-3);
  EXPECT_NEAR(restarted("points \"0 1 0.1 0 0 1 0\" restart first"), 0, 1e-3);
}

TEST_P(Points, TakeLevelsAndTimesFromInputs) {
  const Samples out = probeFor(
      0.2, "envelope gate 1 points \"0  0 0 0  0 1 0\" hold 1 level0 -1 level1 3 time1 0.05 time 2",
      format(), "@0.05 /main/x/time 1\n@0.1 /main/x/level1 7");
  EXPECT_NEAR(valueAt(out, 0.05), 1, 3e-3);
  EXPECT_EQ(valueAt(out, 0.076), 3);
  EXPECT_LT(largestStep(between(out, 0, 0.1)), 2e-3);
  EXPECT_EQ(out.back(), 7);
}

TEST_P(Points, ArriveOnTimeHoweverLongTheStage) {
  const Samples out = probeFor(2, "envelope gate 1 points \"0 300 300 0\"", format(192'000));
  EXPECT_NEAR(out.back(), 2, 1e-5);
}

TEST_P(Points, OfTwoNodesStayTheirOwn) {
  const Samples out = probe("envelope gate 1 points \"0 1 0 0\"", 9, format(),
                            "/new /main/y envelope gate 1 points \"0 0.25 0 0\"\n/connect /main/y "
                            "/main/out/left 0.00000095367431640625");
  EXPECT_FLOAT_EQ(out.back(), 1.25);
}

TEST(EnvelopePoints, AreRefusedWithTheCause) {
  EXPECT_THAT(refusalOfNode("envelope points \"0 1 0.1\""), HasSubstr("here there are 3"));
  EXPECT_THAT(refusalOfNode("envelope points \"0 1 -1 0\""), HasSubstr("time of point 1"));
  EXPECT_THAT(refusalOfNode("envelope points \"0 1 1 99\""), HasSubstr("curve of point 1"));
  EXPECT_THAT(refusalOfNode("envelope hold 2"), HasSubstr("from 0 to 1, not 2"));
  EXPECT_THAT(refusalOfNode("envelope hold 0.5"), HasSubstr("not 0.5"));
  EXPECT_THAT(refusalOfNode("envelope hold 1 loop 1"), HasSubstr("before point 1"));
}

}  // namespace
}  // namespace polebank::test
