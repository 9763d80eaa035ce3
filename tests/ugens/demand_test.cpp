#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/measure.h"
#include "tests/ugens/jumpy_signals.h"

namespace polebank::test {
namespace {

constexpr const char* kStreams =
    "s = Dseries.dr(1 / 0, 1, 1); a = Dseq.dr(1, 1, 2); b = Dseq.dr(1, 20, 21, 22); ";

/// Each is asked on every frame, and reset now and then. Its end shows as zeros.
void expectSameStreams(const std::vector<std::string>& streams) {
  Trial trial{.texts = {}, .seconds = 0.01};
  for (const std::string& stream : streams) {
    trial.texts.push_back(jumpySignals("ar", 1) + kStreams +
                          fmt::format("TDuty.ar(0, n.mod(37) > 35, 0, {}, 0)", stream));
  }
  expectSameAsScsynth(trial, 1e-6);
}

/// The values of `stream`, first on scsynth and then here.
std::vector<Samples> valuesOnBoth(const std::string& stream) {
  const Trial trial{{fmt::format("TDuty.ar(0, 0, 0, {}, 0)", stream)}, 0.25};
  return {trial.theirs()[0].channels[0], trial.ours()[0].channels[0]};
}

void expectShares(const Samples& values, const std::map<float, double>& shares) {
  EXPECT_EQ(std::set(values.begin(), values.end()).size(), shares.size());
  for (const auto& [value, share] : shares) {
    const auto count = static_cast<double>(std::ranges::count(values, value));
    EXPECT_NEAR(count / static_cast<double>(values.size()), share, 0.025) << value;
  }
}

TEST(Demand, ListsAreEmbeddedAndCountedAsInScsynth) {
  expectSameStreams(
      {"Dseq.dr(2.6, 1, b, x)", "Dseq.dr(2.4, a, a)", "Dseq.dr(9, Dseq.dr(s, 1, 2), 9)",
       "Dseq.dr(1 / 0, Dseq.dr(0, 1), 4)", "Dseq.dr(2, Dseq.dr(-1, 1), 5)", "Dser.dr(5.6, 1, b, 4)",
       "Dser.dr(s, a, 7)", "Drand.dr(3.6, b)", "Dxrand.dr(3, b, b)", "Dshuf.dr(2, b, b)",
       "Dwrand.dr(3, 2, 0, 1, 1, b)", "Dswitch1.dr(Dseq.dr(4, 0, 1, 2.6, -1, 0.4), s, b, 30)",
       "Dswitch1.dr(x, s, y)", "Dswitch.dr(Dseq.dr(1, 0, 1, 1, -1, 0.4, 5), a, b, Dseq.dr(1, 30))",
       "Dswitch.dr(Dseq.dr(1, 1, 0), 5, b)", "Dseq.dr(2, Dswitch.dr(Dseq.dr(1, 1, 0), a, b), 9)"});
}

TEST(Demand, SeriesAndFiltersAreScsynths) {
  expectSameStreams(
      {"Dseries.dr(2.6, 1, s)", "Dseries.dr(20, s, 0.1)", "Dseries.dr(9, 1, a)",
       "Dseq.dr(9, Dseries.dr(s, 1, x))", "Dgeom.dr(30, 1, -1.1)", "Dgeom.dr(4, s, a)",
       "Dwhite.dr(5, a, Dseq.dr(1, 1, 2))", "Diwhite.dr(4.6, 1.6, 2.4)",
       "Dibrown.dr(7, 3.2, 3.9, 1)", "Ddup.dr(Dseq.dr(3, 2, 0, 1, 2.6), s)", "Dstutter.dr(3, b)",
       "Dconst.dr(8, s, 0.001)", "Dconst.dr(6.5, s, 0.6)", "Dconst.dr(100, a, 0.001)",
       "Dseq.dr(3, Dconst.dr(s * 3, 2, 0.1), 9)", "Dreset.dr(s, Dseq.dr(99, 0, 0, 1, 1, 0))",
       "Dreset.dr(b, t)", "Dpoll.dr(b, -1, 0, 1, 65)"});
}

TEST(Demand, OperatorsWorkOnStreams) {
  expectSameStreams({"s + b", "s * 0.5", "3 - s", "s / Dseq.dr(9, 2, 3)", "s + x", "s * s", "b.neg",
                     "Dseq.dr(3, a + b, 7)", "s.mod(5)", "s.midicps", "s.sqrt", "s > 4", "b.max(s)",
                     "s.pow(1.5)", "s.round(3)", "(s - 9).abs", "s.min(a)",
                     "Dseq.dr(2, b.squared)"});
}

TEST(Demand, AsksOnEachTrigger) {
  const std::string streams = kStreams;
  expectSameWithJumpySignals(
      {streams + "Demand.{0}(t, u, s)#1", streams + "Demand.{0}(t, uk, s + y)#1",
       streams + "d = Demand.{0}(t, 0, s, b)#2; d[0] + d[1] + Done.kr(d[0])"});
}

TEST(Demand, DutiesKeepTimeAsScsynthsDo) {
  Trial trial{.texts = {}, .seconds = 0.3, .changes = {{0.1, "reset", 1}, {0.2, "reset", 1}}};
  for (const char* rate : {"ar", "kr"}) {
    for (const char* inputs : {"0.00731, r, 0, s", "0.01, r, 0, s", "0.1, 0, 0, s",
                               "b * 0.001, r, 0, s", "b * 0.001, r, 2, s", "0.01, r, 2, b",
                               "0.004, b * 0.002, 0, s", "Dseq.dr(9, -0.003, 0.01), 1, 0, s"}) {
      const std::string start = fmt::format(R"({}r = \reset.tr(0); )", kStreams);
      trial.texts.push_back(fmt::format("{}Duty.{}({}) + 1", start, rate, inputs));
      for (const int gap : {0, 1}) {
        trial.texts.push_back(fmt::format("{}TDuty.{}({}, {}) + 1", start, rate, inputs, gap));
      }
    }
  }
  expectSameAsScsynth(trial);
}

TEST(Demand, EnvelopesAreScsynths) {
  Trial trial{.texts = {},
              .seconds = 0.25,
              .changes = {{0.03, "gate", 0},
                          {0.04, "gate", 1},
                          {0.07, "reset", 1},
                          {0.08, "reset", 0},
                          {0.1, "reset", 2},
                          {0.13, "gate", 0.5},
                          {0.17, "gate", 1}}};
  for (const char* rate : {"ar", "kr"}) {
    const auto add = [&](const std::string& inputs) {
      trial.texts.push_back(fmt::format(
          R"({0}g = \gate.{1}(1); r = \reset.{1}(0); l = Dseq.dr(9, 1, 5, 2, 9);
             open = DC.{1}(1); DemandEnvGen.{1}({2}))",
          kStreams, rate, inputs));
    };
    for (int shape = 0; shape < 8; ++shape)
      add(fmt::format("l, 0.012, {}, -3, g, r, 1, 0, 1, 0", shape));
    add("l, 0.0113, 1, 0, g, r, 2, 1, 1.5, 2");
    add("b, 0.01, 1, 0, open, r, 1, 0, 1, 2");
    add("b, 0.01, 1, 0, open, r, 1, 0, 1, 0");
    add("l, b * 0.001, 1, 0, open, r, 1, 0, 1, 2");
    add("l, 0.012, Dseq.dr(9, 1, 5, 3), Dseq.dr(9, 2, -4), open, open, 1, 0, 1, 0");
    add("l, 0, 1, 0, 1, 1, 1, 0, 1, 0");
  }
  expectSameAsScsynth(trial, 1e-3);
}

TEST(Demand, RandomListsChooseAsOftenAsScsynths) {
  const std::map<float, double> thirds{{1, 1.0 / 3}, {2, 1.0 / 3}, {3, 1.0 / 3}};
  for (const char* stream : {"Drand.dr(1 / 0, 1, 2, 3)", "Diwhite.dr(1 / 0, 1, 3)"}) {
    for (const Samples& values : valuesOnBoth(stream)) expectShares(values, thirds);
  }
  for (const Samples& values : valuesOnBoth("Dwrand.dr(1 / 0, 3, 0.7, 0, 0.3, 1, 2, 3)")) {
    expectShares(values, {{1, 0.7}, {3, 0.3}});
  }
  for (const Samples& values : valuesOnBoth("Dxrand.dr(1 / 0, 1, 2, 3)")) {
    expectShares(values, thirds);
    EXPECT_EQ(std::ranges::adjacent_find(values), values.end());
  }
}

TEST(Demand, DshufRepeatsOneOrderUntilItIsReset) {
  for (const Samples& values : valuesOnBoth("Dseq.dr(1 / 0, Dshuf.dr(2, 1, 2, 3))")) {
    std::set<Samples> orders;
    for (auto round = values.begin(); values.end() - round >= 6; round += 6) {
      ASSERT_TRUE(std::equal(round, round + 3, round + 3));
      ASSERT_EQ(std::set(round, round + 3).size(), 3);
      orders.emplace(round, round + 3);
    }
    EXPECT_EQ(orders.size(), 6);
  }
}

TEST(Demand, RandomNumbersSpreadAndStepAsScsynths) {
  const auto stepsOf = [](const Samples& values) {
    Samples steps;
    for (std::size_t i = 1; i < values.size(); ++i) steps.push_back(values[i] - values[i - 1]);
    return steps;
  };
  for (const char* stream :
       {"Dwhite.dr(1 / 0, 2, 5)", "Dbrown.dr(1 / 0, 2, 5, 0.8)", "Dibrown.dr(1 / 0, 2, 9, 2.6)"}) {
    SCOPED_TRACE(stream);
    const std::vector<Samples> both = valuesOnBoth(stream);
    EXPECT_NEAR(std::ranges::min(both[1]), std::ranges::min(both[0]), 0.02);
    EXPECT_NEAR(std::ranges::max(both[1]), std::ranges::max(both[0]), 0.02);
    EXPECT_NEAR(rms(both[1]) / rms(both[0]), 1, 0.05);
    EXPECT_NEAR(rms(stepsOf(both[1])) / rms(stepsOf(both[0])), 1, 0.03);
  }
}

TEST(Demand, AnEndlessListOfNothingEndsAndSparesOtherStreams) {
  const Trial trial{{"Demand.kr(1, 0, Dseq.dr(1 / 0, Dseq.dr(0, 1)), Dseq.dr(1, 7))#2"}};
  const Take take = trial.ours()[0];
  EXPECT_EQ(peak(take.channels[0]), 0);
  EXPECT_EQ(take.channels[1].back(), 7);
}

}  // namespace
}  // namespace polebank::test
