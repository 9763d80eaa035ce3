#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace polebank {

/// The polynomial, lowest power first, that meets `function` at the Chebyshev points of
/// [low, high]. For a smooth function that is close to the best fit there is.
template <std::size_t kTerms, class Function>
std::array<float, kTerms> fitPolynomial(Function function, double low, double high) {
  std::array<double, kTerms> x{};
  std::array<double, kTerms> c{};
  for (std::size_t i = 0; i < kTerms; ++i) {
    const double angle = std::numbers::pi * (static_cast<double>(i) + 0.5) / kTerms;
    x[i] = low + (high - low) * (1 - std::cos(angle)) / 2;
    c[i] = function(x[i]);
  }
  // Newton's divided differences, then his nested form multiplied out.
  for (std::size_t order = 1; order < kTerms; ++order) {
    for (std::size_t i = kTerms - 1; i >= order; --i) {
      c[i] = (c[i] - c[i - 1]) / (x[i] - x[i - order]);
    }
  }
  for (std::size_t point = kTerms - 1; point-- > 0;) {
    for (std::size_t i = point; i + 1 < kTerms; ++i) c[i] -= x[point] * c[i + 1];
  }
  std::array<float, kTerms> coefficients{};
  std::ranges::transform(c, coefficients.begin(), [](double v) { return static_cast<float>(v); });
  return coefficients;
}

}  // namespace polebank
