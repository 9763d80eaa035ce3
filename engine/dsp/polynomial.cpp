#include "engine/dsp/polynomial.h"

#include <algorithm>
#include <unsupported/Eigen/Polynomials>

namespace polebank {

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
  const Eigen::VectorXcd vector =
      Eigen::VectorXcd::Map(coefficients.data(), std::ssize(coefficients));
  // Its balancing would never end on a companion matrix that overflows.
  if (!(vector / coefficients.back()).allFinite()) return {};
  const Eigen::PolynomialSolver<Complex, Eigen::Dynamic> solver(vector);
  return {solver.roots().begin(), solver.roots().end()};
}

}  // namespace polebank
