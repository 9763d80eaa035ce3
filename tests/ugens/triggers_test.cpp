#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/support/measure.h"
#include "tests/ugens/jumpy_signals.h"

namespace polebank::test {
namespace {

TEST(Triggers, LastAndWaitAsScsynthsDo) {
  expectSameWithJumpySignals({"Trig.{0}(t, 0.005)", "Trig.{0}(tk, 0.0002)", "Trig1.{0}(t, 0)",
                              "Trig1.{0}(t, xk.abs * 0.001)", "Trig1.{0}(t, 1 / 0)",
                              "TDelay.{0}(t, 0.0033)", "TDelay.{0}(t, x * 0.0002)"});
}

TEST(Triggers, AreCountedAsInScsynth) {
  expectSameWithJumpySignals(
      {"PulseCount.{0}(t, u)", "PulseCount.{0}(t, 0)", "PulseCount.{0}(t, uk)",
       "PulseDivider.{0}(t, 3.6, 1.6)", "PulseDivider.{0}(t, xk, -2)", "ToggleFF.{0}(t)",
       "SetResetFF.{0}(t, u)", "SetResetFF.{0}(t, uk)", "Stepper.{0}(t, u, 1, 4, 1, 2)",
       "Stepper.{0}(t, 0, -3.5, 4.5, xk, 9)", "Stepper.{0}(t, uk, 5, 1, 1, 0)"});
}

TEST(Triggers, HoldValuesAsInScsynth) {
  expectSameWithJumpySignals({"Latch.{0}(y, t)", "Latch.{0}(y, tk)", "Latch.{0}(y, 1)",
                              "Gate.{0}(y, t)", "Gate.{0}(y, tk)", "Schmidt.{0}(x, -2, 3)",
                              "Schmidt.{0}(x, y - 2, y)", "LastValue.{0}(x, 4)",
                              "LastValue.{0}(x, y)", "MostChange.{0}(x, y)",
                              "LeastChange.{0}(x, y)", "MostChange.{0}(xk, y)"});
}

TEST(Triggers, FollowExtremesAsInScsynth) {
  expectSameWithJumpySignals({"Peak.{0}(y, t)", "Peak.{0}(y, tk)", "Peak.{0}(y, 0)",
                              "Peak.kr(y, tk)", "RunningMin.{0}(y, t)", "RunningMax.{0}(y, t)",
                              "RunningMax.{0}(y, tk)", "PeakFollower.{0}(y, 0.9)",
                              "PeakFollower.kr(yk, xk * 0.01 + 0.9)", "PeakFollower.kr(y, 0.5)",
                              "RunningSum.{0}(x, 7)", "RunningSum.{0}(x, 100)"});
}

TEST(Triggers, KeepTimeAsInScsynth) {
  expectSameWithJumpySignals({"Sweep.{0}(t, 3)", "Sweep.{0}(tk, y)", "Sweep.{0}(t, y)",
                              "Sweep.{0}(0, yk)", "Timer.{0}(t)", "Timer.{0}(x)",
                              "ZeroCrossing.{0}(x)"});
  expectSameWithJumpySignals({"Phasor.{0}(t, 0.3, 1, 5.1, 2)", "Phasor.{0}(tk, y, -30.1, 50, xk)",
                              "Phasor.{0}(t, y, -7.1, 9, x)", "Phasor.{0}(0, -1.5, 0, 100, 0)",
                              "Phasor.{0}(0, 0.75, 10, 2, 0)", "Phasor.{0}(0, 1, 3, 3, 0)"});
}

TEST(Triggers, ChangeRateAsInScsynth) {
  expectSameWithJumpySignals(
      {"T2K.kr(x * y)", "T2K.kr(K2A.ar(xk) - 2)", "T2A.ar(tk, 0)", "T2A.ar(tk, xk + 5)"}, {"ar"});
}

TEST(Ramps, AreScsynths) {
  expectSameWithJumpySignals({"Slew.{0}(x, 500, 2000)", "Slew.{0}(x, yk.abs * 9000, 40000)",
                              "Ramp.{0}(x, 0.0071)", "Ramp.kr(xk, 0)", "Ramp.kr(xk, yk * 0.001)",
                              "VarLag.{0}(u, 0.01, 3)", "VarLag.{0}(x, 0, 3)",
                              "VarLag.{0}(1, uk * 0.25 + 0.25, 3)"});
}

TEST(Ramps, SlewKeepsToASlopeThatIsFinerThanAFloat) {
  const Trial trial{{R"(Slew.ar(\x.ar(1000), 1, 1))"}, 0.6, {{0.1, "x", 2'000}}};
  EXPECT_NEAR(trial.ours()[0].channels[0].back(), 1'000.5, 0.001);
}

TEST(Ramps, IndexedEnvelopesHaveEveryShape) {
  Trial trial;
  for (int shape = 0; shape < 8; ++shape) {
    for (const char* rate : {"ar", "kr"}) {
      trial.texts.push_back(fmt::format(
          "IEnvGen.{0}(Line.{0}(-0.31, 4.4, 0.09, 0), 0.5, 1, 3, 3, 1, {1}, -3, 4, 0, 1, 0, 2, "
          "2, {1}, 2, 0.5)",
          rate, shape));
    }
  }
  expectSameAsScsynth(trial);
}

TEST(Triggers, PhasorIsExactFarIntoALongBuffer) {
  const Samples places =
      Trial{{"Phasor.ar(0, 0.3, 16000000, 16700000, 0)"}, 2}.ours()[0].channels[0];
  EXPECT_NEAR(places.back(), 16e6 + 0.3 * static_cast<double>(places.size() - 1), 0.5);
}

TEST(Triggers, TWindexChoosesByWeight) {
  const Trial trial{{jumpySignals("ar", 0) + "TWindex.ar(n.mod(2), 1, 1, 0, 6, 3)",
                     jumpySignals("ar", 0) + "TWindex.ar(n.mod(2), 0, 0.1, 0, 0.6, 0.3)"},
                    0.5};
  for (const std::vector<Take>& takes : {trial.theirs(), trial.ours()}) {
    for (const Take& take : takes) {
      const Samples& indexes = take.channels[0];
      float index = 0;
      for (const double weight : {0.1, 0.0, 0.6, 0.3}) {
        const auto count = static_cast<double>(std::ranges::count(indexes, index++));
        EXPECT_NEAR(count / static_cast<double>(indexes.size()), weight, 0.02);
      }
    }
  }
}

}  // namespace
}  // namespace polebank::test
