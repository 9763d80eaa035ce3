#include <fmt/format.h>

#include <string>
#include <vector>

#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

/// Each of `ugens` has a place for its rate, and one for its first input.
void expectLagsLikeScsynths(const std::vector<std::string>& ugens, double tolerance = 1e-4) {
  Trial trial{.texts = {},
              .seconds = 0.15,
              .changes = {{0.01, "x", 3},
                          {0.015, "t", 0.05F},
                          {0.04, "x", -2},
                          {0.045, "t", 0.004F},
                          {0.09, "t", 0},
                          {0.1, "x", 0},
                          {0.12, "t", 0.02F},
                          {0.12, "x", 1}}};
  for (const std::string& ugen : ugens) {
    for (const char* rate : {"ar", "kr"}) {
      for (const char* in : {R"(\x.{}(1))", "Line.{}(1, 90, 0.12, 0).sin"}) {
        trial.texts.push_back(
            R"(t = \t.kr(0.02); )" +
            fmt::format(fmt::runtime(ugen), rate, fmt::format(fmt::runtime(in), rate)));
      }
    }
  }
  expectSameAsScsynth(trial, tolerance);
}

TEST(Lags, OfOneToThreePolesAreScsynths) {
  expectLagsLikeScsynths({"Lag.{}({}, t)", "Lag2.{}({}, t)", "Lag3.{}({}, t)"});
}

TEST(Lags, RiseAndFallAtTheirOwnPaces) {
  expectLagsLikeScsynths(
      {"LagUD.{}({}, t, t * 3)", "Lag2UD.{}({}, t, t * 3)", "Lag3UD.{}({}, t, t * 3)"});
}

TEST(Lags, DecaysAreScsynths) {
  expectLagsLikeScsynths({"Decay.{}({}, t)", "Decay2.{}({}, t, 0.03)", "Decay2.{}({}, 0.01, t)"});
}

TEST(Lags, ArriveExactlyHoweverSlow) {
  const Trial trial{{R"(Lag.ar(\x.ar(440), 2))", R"(Lag3.kr(\x.kr(440), 1))"},
                    6,
                    {{0, "x", 440}, {0.01, "x", 441}}};
  for (const Take& take : trial.ours()) EXPECT_EQ(take.channels[0].back(), 441);
}

}  // namespace
}  // namespace polebank::test
