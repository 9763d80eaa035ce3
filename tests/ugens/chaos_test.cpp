#include <string_view>

#include "tests/support/measure.h"
#include "tests/support/scsynth.h"

namespace polebank::test {
namespace {

// The first steps are left out, in which scsynth's curves come from nowhere.
TEST(ChaosUgens, FollowScsynthsOrbits) {
  Trial trial{.texts = {}, .seconds = 0.06, .changes = {{0.03, "x", 0.3F}}};
  const auto add = [&trial](const char* name, std::string_view curves, const char* inputs) {
    for (const char curve : curves) {
      trial.texts.push_back(fmt::format(
          R"(x = \x.kr(0.1); {}{}.ar(490, {}) * LFPulse.ar(1, 0.991, 0.5))", name, curve, inputs));
    }
  };
  add("Quad", "NL", "1, -1, -0.75, x");
  add("Quad", "C", "1, -1, -0.65 - x, 0.1");
  add("Cusp", "NL", "1, 1.9, x");
  add("Gbman", "NL", "x, 2.1");
  add("Henon", "NLC", "1.4, 0.3, x, 0.2");
  add("Latoocarfian", "NL", "1, 3, 0.5, 0.5, x, 0.6");
  add("Latoocarfian", "C", "1, 3, 0.5, x, 0.5, 0.6");
  add("LinCong", "NLC", "1.1, 0.13, 2, x");
  add("Standard", "NL", "1 + x, 0.5, 0.1");
  add("FBSine", "NL", "1.5, 0.1, 1.1, 0.5, x, 0.2");
  add("FBSine", "C", "1.5, x, 1.1, 0.5, 0.1, 0.2");
  add("Lorenz", "L", "10, 28, 2.667, 0.05, x, 0, 0");
  trial.texts.emplace_back(R"(Logistic.ar(3.5 + \x.kr(0.1), 490, \x.kr(0.1)))");
  trial.texts.emplace_back("Logistic.kr(3.7, 200, 0.3)");
  expectSameAsScsynth(trial);
}

TEST(ChaosUgens, WaitWhereScsynthsBlowUp) {
  const Trial trial{.texts = {R"(QuadN.ar(48000, 1, -1, \x.kr(-3), 0.1))"},
                    .changes = {{0.05, "x", -0.75F}}};
  const Samples sound = trial.ours()[0].left();
  EXPECT_FLOAT_EQ(sound[1'000], 0.1F);
  EXPECT_NEAR(rms(Sound(sound).last(1'000)), 0.8, 0.2);
}

}  // namespace
}  // namespace polebank::test
