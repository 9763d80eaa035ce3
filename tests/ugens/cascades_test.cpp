#include "tests/support/scsynth.h"
#include "tests/ugens/texts.h"

namespace polebank::test {
namespace {

TEST(MoogFfUgen, MatchesScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(R"(s = \s.@(1); x = Ringz.@(s, 130, 1) + s; f = \f.kr(100, 0.01))",
                        {R"(MoogFF.@(x, f, 2, \reset.tr(0)))", R"(MoogFF.@(x, f, 4, 0))",
                         "MoogFF.@(x, f - 150, 0, 0)"},
                        {"ar", "kr"}),
       .changes = {{0.02, "f", 300}, {0.06, "reset", 1}}});
  expectSameAsScsynth({.texts = {R"(MoogFF.ar(\x.ar(1), \f.kr(18000, 0.05), \g.kr(3.9), 0))"},
                       .changes = {{0.01, "f", 40}, {0.02, "x", -1}, {0.03, "g", 1}}});
}

TEST(QuadratureUgens, MatchScsynths) {
  expectSameAsScsynth(
      {.texts = textsOf(R"(x = Ringz.ar(\s.ar(1), 900, 1))",
                        {"Hilbert.ar(x)#2", R"(FreqShift.ar(x, \f.kr(100), 0))",
                         R"(FreqShift.ar(x, 50, \p.kr(0)))", "FreqShift.ar(x, x * 20, x * 0.1)"}),
       .changes = {{0.02, "f", -300}, {0.04, "p", 3}}},
      1e-3);
}

}  // namespace
}  // namespace polebank::test
