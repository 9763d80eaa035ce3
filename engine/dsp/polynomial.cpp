#include "engine/dsp/polynomial.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <utility>

namespace polebank {
namespace {

/// Where to start looking for the roots, whose sizes may lie many powers of ten apart. Each edge of
/// the upper hull of log |coefficient| against power gives the size of as many as it is long.
std::vector<Complex> guessRoots(const std::vector<Complex>& coefficients) {
  constexpr double kTilt = 0.7;  // off the real axis, which a real polynomial would never leave
  const auto logSize = [&](std::size_t i) { return std::log(std::abs(coefficients[i])); };
  std::vector<Complex> guesses;
  for (std::size_t from = 0, to = 0; from + 1 < coefficients.size(); from = to) {
    double steepest = -std::numeric_limits<double>::infinity();
    for (std::size_t i = from + 1; i < coefficients.size(); ++i) {
      const double slope = (logSize(i) - logSize(from)) / static_cast<double>(i - from);
      if (slope < steepest) continue;
      steepest = slope;
      to = i;
    }
    for (std::size_t i = from; i < to; ++i) {
      const double turns = static_cast<double>(i) / static_cast<double>(to - from);
      guesses.push_back(std::polar(std::exp(-steepest), 2 * std::numbers::pi * turns + kTilt));
    }
  }
  return guesses;
}

/// p'(x) / p(x), or nothing if p(x) is within its own rounding of zero.
std::optional<Complex> logDerivative(const std::vector<Complex>& coefficients, Complex x) {
  // Outside the unit circle it is taken backwards, in 1 / x, so that no power overflows.
  const bool isLarge = std::norm(x) > 1;
  const Complex at = isLarge ? 1.0 / x : x;
  const double distance = std::abs(at);
  const std::size_t degree = coefficients.size() - 1;
  Complex value = 0;
  Complex slope = 0;
  double size = 0;
  for (std::size_t i = 0; i <= degree; ++i) {
    const Complex coefficient = coefficients[isLarge ? i : degree - i];
    slope = slope * at + value;
    value = value * at + coefficient;
    size = size * distance + std::abs(coefficient.real()) + std::abs(coefficient.imag());
  }
  if (std::abs(value) <= 2 * std::numeric_limits<double>::epsilon() * size) return std::nullopt;
  return isLarge ? at * (static_cast<double>(degree) - at * slope / value) : slope / value;
}

/// Aberth's method: Newton's for all roots at once, with each repelled by the others. Neither the
/// first coefficient nor the last is zero.
std::vector<Complex> iterateToRoots(const std::vector<Complex>& coefficients) {
  constexpr int kMostRounds = 100;
  std::vector<Complex> roots = guessRoots(coefficients);
  bool hasMoved = true;
  for (int round = 0; round < kMostRounds && std::exchange(hasMoved, false); ++round) {
    for (Complex& root : roots) {
      std::optional<Complex> pull = logDerivative(coefficients, root);
      if (!pull) continue;
      for (const Complex other : roots) *pull -= other == root ? 0.0 : 1.0 / (root - other);
      if (*pull != 0.0) root -= 1.0 / *pull;
      hasMoved = true;
    }
  }
  return roots;
}

}  // namespace

Complex Polynomial::operator()(Complex x) const {
  Complex sum = 0;
  for (std::size_t i = coefficients.size(); i-- > 0;) sum = sum * x + coefficients[i];
  return sum;
}

std::vector<Complex> Polynomial::roots() const {
  return rootsOf({coefficients.begin(), coefficients.end()});
}

Polynomial Polynomial::toThe(int power) const {
  Polynomial product{1};
  for (int i = 0; i < power; ++i) product = product * *this;
  return product;
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  a.coefficients.resize(std::max(a.coefficients.size(), b.coefficients.size()));
  for (std::size_t i = 0; i < b.coefficients.size(); ++i) a.coefficients[i] += b.coefficients[i];
  return a;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product;
  if (a.coefficients.empty() || b.coefficients.empty()) return product;
  product.coefficients.resize(a.coefficients.size() + b.coefficients.size() - 1);
  for (std::size_t i = 0; i < a.coefficients.size(); ++i) {
    for (std::size_t j = 0; j < b.coefficients.size(); ++j) {
      product.coefficients[i + j] += a.coefficients[i] * b.coefficients[j];
    }
  }
  return product;
}

Polynomial operator*(double factor, const Polynomial& b) {
  return Polynomial{factor} * b;
}

std::vector<Complex> rootsOf(std::vector<Complex> coefficients) {
  const auto isFinite = [](Complex c) { return std::isfinite(c.real() + c.imag()); };
  while (!coefficients.empty() && coefficients.back() == 0.0) coefficients.pop_back();
  if (coefficients.size() < 2 || !std::ranges::all_of(coefficients, isFinite)) return {};
  if (coefficients.size() == 2) return {-coefficients[0] / coefficients[1]};
  if (coefficients.size() == 3) {
    // Taubin's method solves millions of these. The sign is the one that cancels no digits.
    const Complex b = coefficients[1];
    const Complex root = std::sqrt(b * b - 4.0 * coefficients[2] * coefficients[0]);
    const Complex half = -0.5 * (std::real(std::conj(b) * root) < 0 ? b - root : b + root);
    return {half / coefficients[2], half == 0.0 ? half : coefficients[0] / half};
  }
  const auto overflows = [&](Complex c) { return !isFinite(c / coefficients.back()); };
  if (std::ranges::any_of(coefficients, overflows)) return {};
  const std::size_t degree = coefficients.size() - 1;
  const auto lowest = std::ranges::find_if(coefficients, [](Complex c) { return c != 0.0; });
  coefficients.erase(coefficients.begin(), lowest);
  std::vector<Complex> roots = iterateToRoots(coefficients);
  roots.resize(degree);  // the others are at 0
  return roots;
}

}  // namespace polebank
