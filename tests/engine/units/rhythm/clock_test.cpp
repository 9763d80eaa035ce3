#include <gmock/gmock.h>

#include <cmath>

#include "tests/engine/units/rhythm/edges.h"
#include "tests/support/measure.h"

namespace polebank::test {
namespace {

using testing::ElementsAre;

POLEBANK_TEST_ON_EVERY_TARGET(ClockUnit);

TEST_P(ClockUnit, OpensOnEachStepForItsWidthWithSwing) {
  EXPECT_THAT(gateEdges(probe("clock", 13'000, format())),
              ElementsAre(0, 3'000, 6'000, 9'000, 12'000));
  EXPECT_THAT(gateEdges(probe("clock swing 0.5 width 0.25", 13'000, format())),
              ElementsAre(0, 2'250, 9'000, 9'750, 12'000));
  EXPECT_THAT(gateEdges(probe("clock", 13'000, format(96'000))), ElementsAre(0, 6'000, 12'000));
}

TEST_P(ClockUnit, TripletsHaveNotDriftedByAFrameAfterAnHourAt133) {
  EXPECT_EQ(gateEdges(afterAnHour("clock beats 0.333", 42'000, format())), tripletEdgesAt133());
}

TEST_P(ClockUnit, FollowsARampOfTheTempo) {
  const std::string ramp = "/tempo 60\n/tempo 180 1";
  const auto beat = [](int n) { return n / 48e3 + std::pow(n / 48e3, 2); };
  EXPECT_LT(largestError(probe("clock beats 4", 48'000, format(), ramp, "ramp"),
                         [&](int n) { return beat(n) / 4; }),
            1e-6);
  EXPECT_LT(largestError(probe("clock", 50'000, format(), ramp, "tempo"),
                         [](int n) { return 60 + std::min(n / 400.0, 120.0); }),
            1e-4);
}

TEST_P(ClockUnit, IsShutWhileTheBeatIsStopped) {
  const std::string stops = "@0.025 /tempo stop\n@0.05 /tempo continue\n@0.1 /tempo start";
  EXPECT_THAT(gateEdges(probe("clock", 9'000, format(), stops)),
              ElementsAre(0, 1'200, 2'400, 4'200, 4'800, 7'800));
}

TEST_P(ClockUnit, KeepsToTheGridInAVoiceAtItsOwnLength) {
  const std::string patch = R"(
    /new /i instrument
    /new /i/clock clock beats 0
    /connect /i/note/velocity /i/clock/beats
    /connect /i/clock /i/out/left 0.25
    @0.01 /note /i 60 0.25
    @0.01 /note /i 60 0.125
  )";
  const auto expected = [](int n) {
    return n < 480 ? 0 : (n % 6'000 < 3'000 ? 0.25 : 0) + (n % 3'000 < 1'500 ? 0.25 : 0);
  };
  EXPECT_LT(largestError(render(patch, 13'000, format(), 37).left(), expected), 1e-6);
}

}  // namespace
}  // namespace polebank::test
