#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

/// `rest` is an EnvGen's inputs from its first level on.
std::string envGenOf(const std::string& rate, const std::string& gate, const std::string& rest) {
  return fmt::format("e = EnvGen.{}({}, 1, 0, 1, 0, {}); e + Done.kr(e)", rate, gate, rest);
}

class EnvelopesAtRate : public testing::TestWithParam<std::string> {
 protected:
  static std::string gated(const std::string& rest) {
    return envGenOf(GetParam(), R"(\gate.kr(1))", rest);
  }

  /// `text` with the rate in place of each `{0}`.
  static std::string atRate(const std::string& text) {
    return fmt::format(fmt::runtime(text), GetParam());
  }
};

TEST_P(EnvelopesAtRate, HaveEveryShapeThroughReleasesAndRetriggers) {
  Trial trial{.texts = {},
              .seconds = 0.3,
              .changes = {{0.08, "gate", 0},
                          {0.1, "gate", 1},
                          {0.11, "gate", 0},
                          {0.17, "gate", 0.5},
                          {0.2, "gate", -1.013F},
                          {0.25, "gate", 1},
                          {0.26, "gate", -1}}};
  for (int shape = 0; shape < 9; ++shape) {
    trial.texts.push_back(gated(fmt::format(
        "0.1, 3, 2, -99, 2, 0.02, {0}, -4, 0.7, 0.03, {0}, 3, 0.01, 0.05, {0}, -4", shape)));
  }
  for (const double curve : {0.0005, 0.002, -0.05, 25.0, -45.0, 90.0, -200.0}) {
    trial.texts.push_back(
        gated(fmt::format("0, 2, -99, -99, 1, 0.04, 5, {0}, 0, 0.04, 5, {0}", curve)));
  }
  trial.texts.push_back(gated("-1, 2, -99, -99, -3, 0.02, 2, 0, -0.5, 0.02, 4, 0"));
  expectSameAsScsynth(trial);
}

TEST_P(EnvelopesAtRate, SustainAndLoopAtAnyNode) {
  Trial trial{.texts = {},
              .seconds = 0.15,
              .changes = {{0.06, "gate", 0}, {0.1, "gate", 1}, {0.105, "gate", -0.5}}};
  for (const int release : {-99, 0, 1, 2, 3, 7}) {
    for (const int loop : {-99, 0, 1, 2, 3}) {
      trial.texts.push_back(gated(fmt::format(
          "1, 3, {}, {}, 2, 0.01, 1, 0, 0.5, 0.007, 5, -2, 3, 0.012, 3, 0", release, loop)));
    }
  }
  expectSameAsScsynth(trial);
}

TEST_P(EnvelopesAtRate, ReadTheirInputsAtTheStartOfEachSegment) {
  expectSameAsScsynth(
      {.texts = {atRate(R"(x = \x.kr(1); EnvGen.{0}(1, x, x, x, 0, 1, 3, -99, -99,
                           2, 0.02, 1, 0, 1, 0.02, 1, 0, 3, 0.01, 1, 0))"),
                 atRate(R"(x = \x.kr(1); EnvGen.{0}(1, 1, 0, 1, 0, x, 3, 2, 0,
                           x, x * 0.01, x, 0, 3, 0.01, 5, x, 0, 1, 1, 0))"),
                 atRate(R"(x = \x.kr(1); EnvGen.{0}(\t.tr(0), x, 0, 1, 0, 1, 1, -99, -99,
                           2, 0.02, 1, 0))")},
       .changes = {{0.01, "x", 2}, {0.03, "t", 1}, {0.04, "x", 3}, {0.07, "t", 1}}});
}

TEST_P(EnvelopesAtRate, EndTheirSynthWhenScsynthDoes) {
  Trial trial{.texts = {}, .seconds = 0.05, .changes = {{0.02, "gate", 0}}};
  for (const char* time : {"0", "-1", "0.0013", "0.00135", "0.004", "0.01", "0.012", "1 / 0"}) {
    for (const char* ugen :
         {"EnvGen.{0}(1, 1, 0, 1, 2, 1, 2, -99, -99, 2, {1}, 1, 0, 3, {1}, 0, 0)",
          R"(EnvGen.{0}(\gate.kr(1), 1, 0, 1, 2, 1, 1, 0, -99, 2, {1}, 5, 2))",
          R"(Linen.kr(\gate.kr(1), {1}, 2, {1}, 2) + 1)", "Line.{0}(1, 2, {1}, 2)"}) {
      trial.texts.push_back(fmt::format(fmt::runtime(ugen), GetParam(), time));
    }
  }
  expectSameAsScsynth(trial);
}

TEST_P(EnvelopesAtRate, GoInLines) {
  expectSameAsScsynth(
      {{atRate("e = Line.{0}(3, -2, 0.05, 0); e + Done.kr(e)"),
        atRate("e = XLine.{0}(20000, 0.001, 0.05, 0); e.log + Done.kr(e)"),
        atRate("XLine.{0}(-1, -5, 0.03, 2)"), atRate("XLine.{0}(1, 0, 0.03, 0) + 1"),
        atRate("XLine.{0}(1, 2, 0, 0)"), atRate("XLine.{0}(1, 2, 0.0012, 0)"),
        atRate("A2K.kr(Line.ar(1, 2, 0.001, 0))"), atRate("A2K.kr(XLine.ar(1, 2, 0.001, 0))")}});
}

TEST_P(EnvelopesAtRate, DetectSilenceOnceThereHasBeenSound) {
  Trial trial{.texts = {},
              .seconds = 0.2,
              .changes = {{0.02, "x", -1},
                          {0.03, "x", 0.01F},
                          {0.035, "x", 1},
                          {0.05, "x", 0},
                          {0.06, "y", 0.001F},
                          {0.15, "x", 1}}};
  for (const char* rest : {"0.1, 0.02, 0", "0.1, 0.0005, 0", "0.1, 0, 0", "0.001, 0.01, 2",
                           R"(\y.kr(0.1), 0.03, 0)", R"(0.1, \y.kr(0.05), 0)"}) {
    trial.texts.push_back(
        fmt::format(R"(DetectSilence.{0}(Lag.{0}(\x.{0}(0), 0.0031), {1}) + 1)", GetParam(), rest));
  }
  expectSameAsScsynth(trial);
}

INSTANTIATE_TEST_SUITE_P(Envelopes, EnvelopesAtRate, testing::Values("ar", "kr"));

TEST(Envelopes, FollowAGateWithinASlice) {
  const std::string gate = "(Line.ar(0, 1, 0.1, 0).squared * 300.3).sin * 0.9";
  expectSameAsScsynth({{envGenOf("ar", gate, "0, 2, 1, -99, 1, 0.0003, 5, -3, 0, 0.002, 3, 0"),
                        envGenOf("ar", gate, "0, 2, -99, -99, 1, 0.003, 1, 0, 0, 0.002, 1, 0"),
                        envGenOf("kr", gate, "0, 2, 1, -99, 1, 0.003, 1, 0, 0, 0.01, 1, 0")}});
}

TEST(Envelopes, LinenFinishesItsAttackAndCanBeForced) {
  Trial trial{.texts = {},
              .seconds = 0.25,
              .changes = {{0.03, "gate", 0},
                          {0.04, "gate", 1},
                          {0.045, "gate", 0},
                          {0.1, "gate", 1},
                          {0.14, "gate", -1.01F},
                          {0.2, "gate", 1}}};
  for (const char* gate : {R"(\gate.kr(1))", R"(1 - \gate.kr(1))", "-1.02"}) {
    trial.texts.push_back(fmt::format("e = Linen.kr({}, 0.02, 2, 0.03, 0); e + Done.kr(e)", gate));
  }
  expectSameAsScsynth(trial);
}

TEST(Envelopes, DoNotDriftOverMillionsOfFrames) {
  constexpr double kSeconds = 30;
  const std::vector<Take> takes =
      Trial{{"Line.ar(0, 1, 30, 0)", "XLine.ar(1, 0.000001, 30, 0)"}, kSeconds}.ours();
  for (std::size_t frame = 0; frame < takes[0].channels[0].size(); frame += 997) {
    const double part = static_cast<double>(frame + 1) / (kSeconds * kRate);
    ASSERT_NEAR(takes[0].channels[0][frame] / part, 1, 1e-6) << frame;
    ASSERT_NEAR(takes[1].channels[0][frame] / std::pow(1e-6, part), 1, 1e-5) << frame;
  }
}

TEST(Envelopes, GoStraightWhereAnExponentialCannotGo) {
  const std::vector<Take> takes =
      Trial{{"XLine.ar(0, 1, 0.05, 0)", "Line.ar(0, 1, 0.05, 0)"}}.ours();
  EXPECT_EQ(takes[0].channels[0], takes[1].channels[0]);
  EXPECT_EQ(takes[0].channels[0].back(), 1);
}

}  // namespace
}  // namespace polebank::test
