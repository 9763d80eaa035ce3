#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

/// scsynth adds up a glide in floats, and so ends a thousandth of a frame from where it should.
constexpr double kGlideTolerance = 1e-3;

/// With the signal `x`, the longest time `m`, the time `t` and the decay `d`.
std::vector<std::string> everyDelay(std::string_view dials, std::string_view rate = "ar") {
  return textsOf(fmt::format(R"(x = Ringz.@(\x.@(1), 170, 0.3); {})", dials),
                 {"DelayN.@(x, m, t)", "DelayL.@(x, m, t)", "DelayC.@(x, m, t)",
                  "CombN.@(x, m, t, d)", "CombL.@(x, m, t, d)", "CombC.@(x, m, t, d)",
                  "AllpassN.@(x, m, t, d)", "AllpassL.@(x, m, t, d)", "AllpassC.@(x, m, t, d)"},
                 {rate});
}

TEST(DelayUgens, MatchScsynthsFromNoDelayToMoreThanTheLineHolds) {
  Trial trial;
  for (const char* time : {"0", "0.00001", "0.00009", "0.0007", "0.01", "0.0207", "0.05"}) {
    for (auto& text : everyDelay(fmt::format("m = 0.012; t = {}; d = 0.05", time))) {
      trial.texts.push_back(std::move(text));
    }
  }
  expectSameAsScsynth(trial);
}

TEST(DelayUgens, FollowControlsAsScsynthsDo) {
  expectSameAsScsynth({.texts = everyDelay(R"(m = \m.ir(0.02); t = \t.kr(0.0031); d = \d.kr(0.2))"),
                       .changes = {{0.02, "t", 0.007313},
                                   {0.02, "d", -0.1},
                                   {0.06, "t", 0.000171},
                                   {0.08, "t", 0.001111},
                                   {0.08, "d", 0}}},
                      kGlideTolerance);
}

TEST(DelayUgens, FollowATimeAtAudioRateAsScsynthsDo) {
  for (const char* time : {"0.0021", "0.0101"}) {
    expectSameAsScsynth(
        {.texts = everyDelay(fmt::format(R"(m = 0.02; t = K2A.ar(\t.kr({})); d = 0.1)", time)),
         .changes = {{0.03, "t", 0.004137}, {0.06, "t", 0.000113}}},
        2e-4);
  }
}

TEST(DelayUgens, MatchScsynthsAtControlRate) {
  expectSameAsScsynth({.texts = everyDelay(R"(m = 0.1; t = \t.kr(0.0123); d = \d.kr(0.5))", "kr"),
                       .seconds = 0.4,
                       .changes = {{0.1, "t", 0.05}, {0.1, "d", -2}, {0.3, "t", 0.002}}});
}

TEST(PluckUgen, MatchesScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(
           R"(x = Ringz.ar(\x.ar(1), 1700, 9); c = \c.kr(0.5); t = \t.kr(0.0045))",
           {"Pluck.ar(x, 1, 0.01, 0.0045, 1, 0.5)", "Pluck.ar(x, 1, 0.01, 0.0002, 1, 0.1)",
            "Pluck.ar(x, 1, 0.01, 0.0007, -1, -0.2)", R"(Pluck.ar(x, \go.tr(1), 0.01, t, 0.5, c))",
            R"(Pluck.ar(x, K2A.ar(\go.tr(1)) - 0.5, 0.01, t, 0.5, 0.3))"}),
       .changes = {{0.02, "t", 0.002}, {0.04, "go", 1}, {0.06, "c", 0.1}}},
      kGlideTolerance);
}

}  // namespace
}  // namespace polebank::test
