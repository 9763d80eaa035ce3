#include "analysis/locus/equation.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

using Terms = std::vector<Polynomial>;

constexpr std::size_t kHighestPower = 24;
constexpr std::size_t kHighestPowerOfK = 8;
constexpr std::size_t kLongestText = 1'000;  // which also bounds the depth of the brackets

Terms plus(Terms a, const Terms& b, double sign) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < b.size(); ++i) a[i] = a[i] + sign * b[i];
  return a;
}

Terms times(const Terms& a, const Terms& b) {
  Terms product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] = product[i + j] + a[i] * b[j];
  }
  const auto isTooHigh = [](const Polynomial& p) {
    return p.coefficients.size() > kHighestPower + 1;
  };
  if (product.size() > kHighestPowerOfK + 1 || std::ranges::any_of(product, isTooHigh)) {
    throw Refusal("an equation may have powers of s or z up to {}, and of k up to {}",
                  kHighestPower, kHighestPowerOfK);
  }
  return product;
}

// NOLINTBEGIN(misc-no-recursion): brackets nest
class Parser {
 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  Equation equation() {
    Terms terms = sum();
    if (take('=')) terms = plus(terms, sum(), -1);
    if (next() != '\0') fail("an operator");
    if (variable_ == '\0') throw Refusal("the equation has no s or z in it");
    return {variable_, terms};
  }

 private:
  char next() {
    while (!rest_.empty() && (rest_.front() == ' ' || rest_.front() == '\t'))
      rest_.remove_prefix(1);
    return rest_.empty()
               ? '\0'
               : static_cast<char>(std::tolower(static_cast<unsigned char>(rest_.front())));
  }

  bool take(char wanted) {
    if (next() != wanted) return false;
    rest_.remove_prefix(1);
    return true;
  }

  [[noreturn]] void fail(std::string_view wanted) const {
    throw Refusal("the equation needs {} at {}", wanted, rest_.empty() ? "its end" : quote(rest_));
  }

  template <class Number>
  Number number(std::string_view wanted) {
    Number value{};
    const char first = next();
    const auto [end, error] =
        std::from_chars(std::to_address(rest_.begin()), std::to_address(rest_.end()), value);
    if (error != std::errc{} || (first != '.' && (first < '0' || first > '9'))) fail(wanted);
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  Terms sum() {
    Terms total = product();
    while (next() == '+' || next() == '-') total = plus(total, product(), 1);
    return total;
  }

  Terms product() {
    Terms total = signedPower();
    while (true) {
      if (take('*')) {
        total = times(total, signedPower());
      } else if (std::string_view("(szk").find(next()) != std::string_view::npos) {
        total = times(total, power());
      } else if (take('/')) {
        total = times(total, {{1 / divisor()}});
      } else {
        return total;
      }
    }
  }

  double divisor() {
    const Terms value = signedPower();
    const std::vector<double>& coefficients = value.front().coefficients;
    if (value.size() != 1 || coefficients.size() != 1 || coefficients.front() == 0) {
      throw Refusal("the equation can only divide by a number other than 0; multiply it through");
    }
    return coefficients.front();
  }

  Terms signedPower() {
    if (take('-')) return plus({}, signedPower(), -1);
    return take('+') ? signedPower() : power();
  }

  Terms power() {
    Terms base = atom();
    if (!take('^')) return base;
    const auto exponent = number<std::uint8_t>("a small whole power that is not negative");
    Terms total{{1}};
    for (unsigned i = 0; i < exponent; ++i) total = times(total, base);
    return total;
  }

  Terms atom() {
    if (take('(')) {
      Terms inner = sum();
      if (!take(')')) fail("a closing bracket");
      return inner;
    }
    if (take('k')) return {Polynomial{}, Polynomial{1}};
    const char letter = next();
    if (!take('s') && !take('z'))
      return {Polynomial{number<double>("a number, s, z, k or a bracket")}};
    if (variable_ != '\0' && variable_ != letter) throw Refusal("the equation has both s and z");
    variable_ = letter;
    return {Polynomial{0, 1}};
  }

  std::string_view rest_;
  char variable_ = '\0';
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Polynomial Equation::at(double k) const {
  Polynomial sum;
  for (std::size_t i = terms.size(); i-- > 0;) sum = k * sum + terms[i];
  return sum;
}

Equation parseEquation(std::string_view text) {
  if (text.size() > kLongestText) throw Refusal("an equation has at most {} letters", kLongestText);
  Equation equation = Parser(text).equation();
  for (Polynomial& term : equation.terms) {
    std::vector<double>& coefficients = term.coefficients;
    if (!std::ranges::all_of(coefficients, [](double c) { return std::abs(c) < 1e100; })) {
      throw Refusal("the equation's coefficients must be smaller than 1e100");
    }
    while (!coefficients.empty() && coefficients.back() == 0) coefficients.pop_back();
  }
  while (!equation.terms.empty() && equation.terms.back().coefficients.empty()) {
    equation.terms.pop_back();
  }
  if (equation.terms.size() < 2) throw Refusal("the equation has no k in it, so no root moves");
  return equation;
}

}  // namespace polebank::analysis
