#include "tests/support/measure.h"
#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

constexpr std::string_view kBursts =
    R"(x = Ringz.ar(HPZ1.ar(\s.ar(0)) * 20, 700, 0.3); level = \level.kr(0.5))";

std::vector<Trial::Change> knocks() {
  return {{0.005, "s", 0.1}, {0.05, "s", 1}, {0.1, "level", 0.2}, {0.2, "s", 0.9}};
}

TEST(DynamicsUgens, ThatLookAheadMatchScsynths) {
  expectSameAsScsynth(
      {textsOf(kBursts, {"Limiter.ar(x, level, 0.01)", "Normalizer.ar(x, level, 0.01)",
                         R"(Limiter.ar(x, level, \d.kr(0.00025)))", "Limiter.ar(x, 99, 0.03)",
                         "Normalizer.ar(x * 0.000001, level, 0.002)"}),
       0.3, knocks()},
      2e-4);
}

TEST(DynamicsUgens, LimiterNeverPassesItsLevel) {
  for (const Take& take :
       Trial{textsOf(kBursts, {"Limiter.ar(x, 0.3, 0.01)", "Limiter.ar(x, 0.3, 0)"}), 0.3, knocks()}
           .ours()) {
    EXPECT_NEAR(peak(take.channels[0]), 0.3, 1e-3);
    EXPECT_LE(peak(take.channels[0]), 0.3 + 1e-6);
  }
}

TEST(DynamicsUgens, ThatFollowALevelMatchScsynths) {
  expectSameAsScsynth(
      {textsOf(kBursts, {"Amplitude.ar(x, 0.01, level * 0.1)", "Amplitude.ar(x, 0, 0)",
                         "Amplitude.kr(x, 0.1, 0.5)", "Amplitude.kr(A2K.kr(x), level * 0.1, 0.2)",
                         "Compander.ar(x, x, level, 1, 0.3, 0.01, 0.1)",
                         "Compander.ar(x, x, level, 10, 1, 0.002, level * 0.1)",
                         "Compander.ar(x, x, level, 0.5, 0.1, 0, 0.01)",
                         "Compander.ar(x, DC.ar(0), level, 0.5, 1, 0.01, 0.01)",
                         "Compander.ar(x, DC.ar(0), level, 2, 1, 0.01, 0.01) + level"}),
       0.3, knocks()},
      2e-4);
}

}  // namespace
}  // namespace polebank::test
