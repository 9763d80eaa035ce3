#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

TEST(ShortFilterUgens, WithFixedTapsMatchScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(R"(x = \x.@(1))",
                        {"LPZ1.@(x)", "HPZ1.@(x)", "LPZ2.@(x)", "HPZ2.@(x)", "BPZ2.@(x)",
                         "BRZ2.@(x)", "Slope.@(x)", "Delay1.@(x)", "Delay2.@(x)"},
                        {"ar", "kr"}),
       .changes = {{0.02, "x", 0.3}, {0.0215, "x", -2}}},
      1e-6);
}

TEST(ShortFilterUgens, WithCoefficientsMatchScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(R"(s = \s.@(1); x = Ringz.@(s, 130, 1) + s; c = \c.kr(0.9))",
                        {"OnePole.@(x, c)", "OneZero.@(x, c)", "Integrator.@(x, c)",
                         "LeakDC.@(x, c)", "FOS.@(x, c + 1, c * 0.5, c)", "OnePole.@(x, 0)"},
                        {"ar", "kr"}),
       .changes = {{0.02, "c", 0.3}, {0.04, "c", -0.7}, {0.06, "s", 0}}});
}

TEST(ShortFilterUgens, KeepThePrecisionOfScsynthsDoubles) {
  expectSameAsScsynth({{"Integrator.ar(DC.ar(0.00001), 1)", "OnePole.ar(DC.ar(0.7), 0.9999)"}, 4},
                      1e-6);
}

}  // namespace
}  // namespace polebank::test
