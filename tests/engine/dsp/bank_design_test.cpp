#include "engine/dsp/bank_design.h"

#include <gtest/gtest.h>

#include "tests/support/measure.h"

namespace polebank::test {
namespace {

double gainDb(const std::vector<OnePole>& sections, double radians) {
  std::complex<double> sum = 0;
  for (const auto& [pole, gain] : sections) {
    sum -= gain * pole / (std::complex(0.0, radians) - pole);
  }
  return decibels(std::abs(sum));
}

TEST(Elliptic, MeetsItsSpecificationAtEveryRateAndQuality) {
  for (const int rate : {8'000, 22'050, 44'100, 48'000, 88'200, 96'000, 192'000, 384'000}) {
    for (const Quality quality : {Quality::kDraft, Quality::kNormal, Quality::kBest}) {
      SCOPED_TRACE(testing::Message() << rate << " Hz, quality " << static_cast<int>(quality));
      const EllipticSpec spec = bankFilter({rate, quality});
      const std::vector<OnePole> sections = designElliptic(spec);
      for (int i = 0; i <= 400; ++i) {
        const double passed = gainDb(sections, spec.passEdge * i / 400);
        ASSERT_NEAR(passed, -spec.rippleDb / 2, spec.rippleDb / 2 + 1e-6);
        ASSERT_LE(gainDb(sections, spec.stopEdge * std::pow(1.01, i)), -spec.attenuationDb);
      }
      for (const OnePole& section : sections) EXPECT_LT(section.pole.real(), 0);
      EXPECT_EQ(2 * designBank({rate, quality})->pairs + 1, std::ssize(sections));
    }
  }
}

// Chebyshev's filter is the elliptic's limit as the stop band moves away, and has a closed form.
TEST(Elliptic, TendsToTheChebyshevPoles) {
  const auto sections =
      designElliptic({.passEdge = 1, .stopEdge = 1e3, .rippleDb = 1, .attenuationDb = 180});
  ASSERT_EQ(sections.size(), 3U);
  const double spread = std::asinh(1 / std::sqrt(std::pow(10, 0.1) - 1)) / 3;
  EXPECT_NEAR(sections[0].pole.real(), -std::sinh(spread), 1e-5);
  EXPECT_NEAR(sections[1].pole.real(), -std::sinh(spread) / 2, 1e-5);
  EXPECT_NEAR(std::abs(sections[1].pole.imag()), std::cosh(spread) * std::sqrt(0.75), 1e-5);
}

}  // namespace
}  // namespace polebank::test
