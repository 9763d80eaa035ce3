#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>

#include "engine/ugens/operators/operator_names.h"
#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

// Signals that both servers give to the bit, so that no comparison falls on the other side.
constexpr const char* kOperands =
    "n = LocalIn.kr(0); LocalOut.kr(n + 1); n = K2A.ar(n); "
    "a = n * 0.125 - 4.0009765625; b = (n * 0.375).mod(5) - 2.4990234375; k = A2K.kr(b); ";

void expectSameOn(const std::vector<std::string>& expressions, double tolerance = 1e-4) {
  Trial trial;
  for (const std::string& each : expressions) trial.texts.push_back(kOperands + each);
  expectSameAsScsynth(trial, tolerance);
}

TEST(Operators, UnaryOnesAgreeWithScsynth) {
  const std::set<std::string_view> random{"rand",      "rand2",    "linrand",
                                          "bilinrand", "sum3rand", "coin"};
  const std::set<std::string_view> positive{"cpsmidi", "ratiomidi", "ampdb", "cpsoct",
                                            "log",     "log2",      "log10"};
  const std::set<std::string_view> small{"asin", "acos", "tan"};
  std::vector<std::string> texts;
  for (const std::string_view name : kUnaryOperators) {
    if (random.contains(name) || name == "silence") continue;
    const char* operand = positive.contains(name) ? "a.abs" : "a";
    texts.push_back(fmt::format("{}.{}", small.contains(name) ? "(a / 6)" : operand, name));
  }
  expectSameOn(texts);
}

TEST(Operators, BinaryOnesAgreeWithScsynthWhateverTheirRates) {
  for (const char* other : {"b", "k", "1.5"}) {
    std::vector<std::string> texts;
    for (const std::string_view name : kBinaryOperators) {
      if (name == "rrand" || name == "exprand" || name.ends_with("Shift") || name == "==") continue;
      if (name == "div" && *other == 'k') continue;  // there scsynth gives fractions
      const bool needsWidth = name.ends_with("2") || name == "mod" || name == "excess";
      const std::string b = needsWidth ? fmt::format("{}.abs", other) : other;
      texts.push_back(std::isalpha(name[0]) != 0 ? fmt::format("a.{}({})", name, b)
                                                 : fmt::format("a {} {}", name, b));
    }
    expectSameOn(texts);
  }
  expectSameOn({"a.floor == b.floor", "n.leftShift(b.abs)", "(a * 99).rightShift(b.abs)",
                "MulAdd.ar(a, b, k)", "MulAdd.ar(a, k, 2)", "Sum3.ar(a, b, k)",
                "Sum4.ar(a, b, k, 1)"});
}

TEST(Operators, RandomOnesHaveScsynthsMeanAndSpread) {
  const Trial trial{
      .texts = {"DC.ar(2).rand", "DC.ar(2).rand2", "DC.ar(2).linrand", "DC.ar(2).bilinrand",
                "DC.ar(2).sum3rand", "DC.ar(0.3).coin", "DC.ar(1).exprand(DC.ar(3))"},
      .seconds = 1};
  const std::vector<Take> ours = trial.ours();
  const std::vector<Take> theirs = trial.theirs();
  const auto mean = [](const Samples& x) {
    return std::accumulate(x.begin(), x.end(), 0.0) / kRate;
  };
  for (std::size_t i = 0; i < ours.size(); ++i) {
    EXPECT_NEAR(mean(ours[i].left()), mean(theirs[i].left()), 0.04) << trial.texts[i];
    EXPECT_NEAR(rms(ours[i].left()), rms(theirs[i].left()), 0.03) << trial.texts[i];
  }
  const Samples even = Trial{{"DC.ar(1).rrand(DC.ar(3))"}, 1}.ours()[0].left();
  EXPECT_NEAR(mean(even), 2, 0.02);
  EXPECT_NEAR(std::ranges::min(even), 1, 0.01);
}

TEST(Ranges, AgreeWithScsynth) {
  expectSameOn({"Clip.ar(a, -1, 2)",
                "Clip.ar(a, k, 3)",
                "Clip.kr(k, -1, 1)",
                "Wrap.ar(a, -1, 0.5)",
                "Wrap.kr(k, 0, 1)",
                "Fold.ar(a, -1, 0.5)",
                "Fold.ar(a, b, 3)",
                "InRange.ar(a, -1, 2)",
                "ModDif.ar(a, b, 1.5)",
                "InRect.ar(a, b, -1, -1, 3, 2)",
                "LinExp.ar(a, -4, 6, 20, 2000)",

                "LinExp.kr(k, 0, 1, 2, 1)",
                "AmpComp.ar(n * 50 + 30, 261, 0.33)",
                "AmpCompA.ar(n * 50 + 30, 0, 0.32, 1)",
                "AmpCompA.kr(k * 100 + 900, 200, 0.1, 0.8)",
                "Sanitize.ar(1 / a.floor, 7)",
                "CheckBadValues.ar(a.floor / b.floor, 0, 0)",
                "Select.ar(b, a, n, b)",
                "Select.ar(k, a, n, b)",
                "Select.kr(k, 1, k, 3)"});
}

/// scsynth now and then gives NaN for this.
TEST(Ranges, LinExpFollowsMovingBounds) {
  const Take take =
      Trial{{std::string(kOperands) + "[LinExp.ar(a, -4, 6, b.abs, 9), a, b]"}}.ours()[0];
  const auto expected = [&](int i) {
    const double from = std::abs(take.channels[2][i]);
    return from * std::pow(9 / from, (take.channels[1][i] + 4) / 10);
  };
  EXPECT_LT(largestError(take.left(), expected), 1e-4);
}

TEST(Buses, AgreeWithScsynthWithinASynth) {
  expectSameOn({"Out.ar(70, a, b); Out.ar(71, a); In.ar(70)#2",
                "x = InFeedback.ar(72); y = In.ar(72); Out.ar(72, a); [x, y]",
                "Out.ar(73, a); ReplaceOut.ar(73, b); In.ar(73)",
                "Out.ar(74, a); XOut.ar(74, k * 0.2 + 0.5, b); In.ar(74)",
                "OffsetOut.ar(75, a); In.ar(75)", "Out.kr(1, k); Out.kr(1, 2); In.kr(1)",
                "Out.kr(2, k); XOut.kr(2, 0.25, 2); ReplaceOut.kr(3, k); In.kr(2)#2",
                "Out.kr(4, k); LagIn.kr(4, 0.02)", "Out.kr((k > 0) + 5, k); InTrig.kr(5)"});
}

}  // namespace
}  // namespace polebank::test
