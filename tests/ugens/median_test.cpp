#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

TEST(MedianUgen, MatchesScsynths) {
  expectSameAsScsynth({textsOf(R"(x = Ringz.@(\s.@(1), 7100, 1))",
                               {"Median.@(1, x)", "Median.@(3, x)", "Median.@(4, x)",
                                "Median.@(31, x)", "Median.@(99, x)"},
                               {"ar", "kr"})},
                      2e-4);
}

}  // namespace
}  // namespace polebank::test
