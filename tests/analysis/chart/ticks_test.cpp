#include "analysis/chart/ticks.h"

#include <gmock/gmock.h>

namespace polebank::analysis {
namespace {

using testing::ElementsAre;

std::vector<std::string> labelsOf(const Axis& axis, int most) {
  std::vector<std::string> labels;
  for (const Tick& tick : ticksOf(axis, most)) labels.push_back(tick.label);
  return labels;
}

TEST(Ticks, FallOnRoundNumbers) {
  EXPECT_THAT(labelsOf({"", -0.3, 1.1}, 4), ElementsAre("0", "0.5", "1"));
  EXPECT_THAT(labelsOf({"", 0, 24'000}, 3), ElementsAre("0", "10k", "20k"));
  EXPECT_THAT(labelsOf({"", 30, 2'000, true}, 8),
              ElementsAre("50", "100", "200", "500", "1k", "2k"));
  EXPECT_THAT(labelsOf({"", 1, 1}, 8), ElementsAre());
}

}  // namespace
}  // namespace polebank::analysis
