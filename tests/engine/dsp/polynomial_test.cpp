#include "engine/dsp/polynomial.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace polebank::test {
namespace {

double missOf(const std::vector<Complex>& found, Complex root) {
  double nearest = INFINITY;
  for (const Complex each : found) nearest = std::min(nearest, std::abs(each - root));
  return nearest / std::max(std::abs(root), 1e-300);
}

TEST(Polynomial, GivesBackItsRootsHoweverFarApartTheirSizesAre) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> exponent(-9, 9);
  std::uniform_real_distribution<double> angle(0.1, 3);
  for (int round = 0; round < 300; ++round) {
    std::vector<Complex> roots{0, -std::pow(10, exponent(random))};
    Polynomial product = Polynomial{0, 1} * Polynomial{-roots[1].real(), 1};
    for (int pairs = 1 + round % 6; pairs > 0; --pairs) {
      const Complex root = std::polar(std::pow(10, exponent(random)), angle(random));
      roots.insert(roots.end(), {root, std::conj(root)});
      product = product * Polynomial{std::norm(root), -2 * root.real(), 1};
    }
    const std::vector<Complex> found = product.roots();
    ASSERT_EQ(found.size(), roots.size());
    for (const Complex root : roots) ASSERT_LT(missOf(found, root), 1e-9) << round;
  }
}

TEST(Polynomial, FindsARepeatedRootAsNearlyAsRoundingAllows) {
  const std::vector<Complex> found = Polynomial{3, 1}.toThe(4).roots();
  ASSERT_EQ(found.size(), 4);
  for (const Complex root : found) EXPECT_LT(std::abs(root + 3.0), 3e-3);
}

}  // namespace
}  // namespace polebank::test
