#include "engine/dsp/elliptic.h"

#include <cmath>
#include <numbers>

#include "engine/dsp/polynomial.h"

namespace polebank {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr Complex kJ{0, 1};

/// The nome q of the modulus k. In its terms the order of an elliptic filter is a simple ratio.
double nomeOf(double k) {
  return std::exp(-kPi * std::comp_ellint_1(std::sqrt(1 - k * k)) / std::comp_ellint_1(k));
}

/// The ratio of the theta functions 1 and 4 at pi u / 2. Their series converge very fast.
Complex thetaRatio(Complex u, double nome) {
  Complex theta1 = 0;
  Complex theta4 = -1;
  for (int n = 0; n < 12; ++n) {
    const double twice = n % 2 == 0 ? 2 : -2;
    theta1 += twice * std::pow(nome, (n + 0.5) * (n + 0.5)) * std::sin((n + 0.5) * kPi * u);
    theta4 += twice * std::pow(nome, n * n) * std::cos(n * kPi * u);
  }
  return theta1 / theta4;
}

/// Jacobi's sn(u K), with u in quarter periods.
Complex sn(Complex u, double nome) {
  return thetaRatio(u, nome) / thetaRatio(1, nome);
}

double epsilonOf(double decibels) {
  return std::sqrt(std::pow(10, decibels / 10) - 1);
}

std::vector<OnePole> partialFractions(const std::vector<Complex>& poles,
                                      const std::vector<Complex>& zeros) {
  std::vector<OnePole> sections;
  for (const Complex& pole : poles) {
    Complex gain = 1;
    for (const Complex& zero : zeros) gain *= 1.0 - pole / zero;
    for (const Complex& other : poles) {
      if (&other != &pole) gain /= 1.0 - pole / other;
    }
    sections.push_back({pole, gain});
  }
  return sections;
}

}  // namespace

int leastOrder(const EllipticSpec& spec) {
  // The discrimination is so small a modulus that its nome is k^2 / 16 and its sn is a sine.
  const double discrimination = epsilonOf(spec.rippleDb) / epsilonOf(spec.attenuationDb);
  const double order = std::log(discrimination * discrimination / 16) /
                       std::log(nomeOf(spec.passEdge / spec.stopEdge));
  return 2 * static_cast<int>(std::ceil((order - 1) / 2)) + 1;
}

std::vector<OnePole> designElliptic(const EllipticSpec& spec) {
  const double nome = nomeOf(spec.passEdge / spec.stopEdge);
  const int order = spec.order > 0 ? spec.order : leastOrder(spec);
  const int pairs = order / 2;
  const Complex offAxis = kJ * (2 / kPi * std::asinh(1 / epsilonOf(spec.rippleDb)) / order);

  std::vector<Complex> poles{(kJ * spec.passEdge * sn(offAxis, nome)).real()};
  std::vector<Complex> zeros;
  for (int i = 1; i <= pairs; ++i) {
    const double u = 2.0 * i / order;
    const Complex pole = kJ * spec.passEdge * sn(u + offAxis, nome);
    const Complex zero = kJ * spec.stopEdge / sn(u, nome);
    poles.insert(poles.end(), {pole, std::conj(pole)});
    zeros.insert(zeros.end(), {zero, std::conj(zero)});
  }
  return partialFractions(poles, zeros);
}

}  // namespace polebank
