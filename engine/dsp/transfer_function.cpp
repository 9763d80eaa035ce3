#include "engine/dsp/transfer_function.h"

#include <cmath>
#include <numbers>

namespace polebank {
namespace {

std::vector<Complex> rootsInFrames(const TransferFunction::Factors& factors, int oversampling) {
  std::vector<Complex> roots;
  for (const Polynomial& factor : factors) {
    for (const Complex root : factor.roots()) {
      const Complex z = root + 1.0;
      const double angle = std::arg(z) * oversampling;
      if (oversampling == 1) {
        roots.push_back(z);
      } else if (std::abs(angle) <= std::numbers::pi) {
        roots.push_back(std::polar(std::pow(std::abs(z), oversampling), angle));
      }
    }
  }
  return roots;
}

}  // namespace

void TransferFunction::append(const TransferFunction& next) {
  numerator.insert(numerator.end(), next.numerator.begin(), next.numerator.end());
  denominator.insert(denominator.end(), next.denominator.begin(), next.denominator.end());
}

double TransferFunction::gainAt(double frequency) const {
  const double half = std::numbers::pi * frequency / oversampling;
  const Complex zLessOne = Complex(0, 2 * std::sin(half)) * std::polar(1.0, half);
  double gain = 1;
  for (const Polynomial& factor : numerator) gain *= std::abs(factor(zLessOne));
  for (const Polynomial& factor : denominator) gain /= std::abs(factor(zLessOne));
  return gain;
}

std::vector<Complex> TransferFunction::poles() const {
  return rootsInFrames(denominator, oversampling);
}

std::vector<Complex> TransferFunction::zeros() const {
  return rootsInFrames(numerator, oversampling);
}

Polynomial TransferFunction::characteristic() const {
  Polynomial product{1};
  for (const Polynomial& factor : denominator) product = product * factor;
  return product;
}

}  // namespace polebank
