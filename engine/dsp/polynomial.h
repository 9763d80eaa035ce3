#pragma once

#include <complex>
#include <initializer_list>
#include <vector>

namespace polebank {

using Complex = std::complex<double>;

struct Polynomial {
  Polynomial(std::initializer_list<double> lowestFirst = {}) : coefficients(lowestFirst) {}

  Complex operator()(Complex x) const;
  [[nodiscard]] std::vector<Complex> roots() const;
  [[nodiscard]] Polynomial toThe(int power) const;

  std::vector<double> coefficients;  ///< lowest power first
};

Polynomial operator+(Polynomial a, const Polynomial& b);
Polynomial operator*(const Polynomial& a, const Polynomial& b);
Polynomial operator*(double factor, const Polynomial& b);

/// The finite roots, for coefficients that start with the lowest power.
std::vector<Complex> rootsOf(std::vector<Complex> coefficients);

}  // namespace polebank
