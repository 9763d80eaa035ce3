#include "analysis/locus/equation.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>

#include "engine/refusal.h"
#include "tests/engine/units/filter_probes.h"

namespace polebank::analysis {
namespace {

using test::kPi;
using testing::HasSubstr;
using testing::ThrowsMessage;

double largest(const std::vector<Complex>& roots, const std::function<double(Complex)>& size) {
  return size(std::ranges::max(roots, {}, size));
}

/// The least k at which `isStable` fails.
double limitOf(const std::function<bool(double)>& isStable) {
  double low = 0;
  double high = 16;
  for (int i = 0; i < 40; ++i) (isStable((low + high) / 2) ? low : high) = (low + high) / 2;
  return low;
}

TEST(Thesis, ChamberlinsFilterIsStableUpToItsBoundAndTheClampKeepsItThere) {
  for (const double qq : {0.01, 0.5, 1.0, 2.0}) {
    const Equation poles = parseEquation(fmt::format("z^2 + (k^2 + {0} k - 2) z + 1 - {0} k", qq));
    const auto isStable = [&](double ff) {
      return largest(poles.at(ff).roots(), [](Complex z) { return std::abs(z); }) < 1;
    };
    EXPECT_NEAR(limitOf(isStable), std::sqrt(qq * qq + 4) - qq, 1e-9);

    const auto node = fmt::format("svf model chamberlin in 1 cutoff 24000 q {}", 1 / qq);
    EXPECT_NEAR(test::probe(node, 4'800).back(), 1, 1e-4) << node;
  }
}

TEST(Thesis, APolygonFilterRingsForEverAtTheSecantToTheN) {
  for (int n = 3; n <= 8; ++n) {
    const Equation poles = parseEquation(fmt::format("(s + 1)^{} + k", n));
    const auto isStable = [&](double k) {
      return largest(poles.at(k).roots(), [](Complex s) { return s.real(); }) < 0;
    };
    EXPECT_NEAR(limitOf(isStable), std::pow(std::cos(kPi / n), -n), 1e-9);
  }
}

TEST(Equations, AreReadAsWrittenOnPaper) {
  const Equation equation = parseEquation("-S^2/4 + 2k(s - 1.5e1) * 3 = k^2 - +1");
  ASSERT_EQ(equation.terms.size(), 3U);
  EXPECT_EQ(equation.terms[0].coefficients, (std::vector<double>{1, 0, -0.25}));
  EXPECT_EQ(equation.terms[1].coefficients, (std::vector<double>{-90, 6}));
  EXPECT_EQ(equation.terms[2].coefficients, (std::vector<double>{-1}));
}

TEST(Equations, NameWhatIsWrong) {
  for (const auto& [text, reason] : {std::pair{"(s + k", "closing bracket at its end"},
                                     {"s + k x", "an operator at 'x'"},
                                     {"s + z + k", "both s and z"},
                                     {"s + k - k", "no k"},
                                     {"1 + k", "no s or z"},
                                     {"1 + k / s", "multiply it through"},
                                     {"z^-1 + k", "not negative"},
                                     {"s^99 + k", "up to 24"},
                                     {"s + inf k", "at 'inf k'"}}) {
    const std::string equation = text;
    EXPECT_THAT([&] { parseEquation(equation); }, ThrowsMessage<Refusal>(HasSubstr(reason)));
  }
}

}  // namespace
}  // namespace polebank::analysis
