// Taubin's method (Stilson 2006, section A.3.4). At any point of the plane the equation can be
// solved for k, and the locus is where a solution is real. A square is dropped if the estimated
// distance from its centre to the locus is more than its size, and else cut in four. Derivatives
// are differences along the chart's own axes, so warped axes need nothing more.
#include <algorithm>
#include <numbers>

#include "analysis/locus/locus.h"

namespace polebank::analysis {
namespace {

constexpr int kFirstSquares = 16;  ///< along a side; the estimate is poor from further away
constexpr double kPixel = 1.0 / 512;
constexpr double kDelta = 1e-5;

/// One solution for k around a point, to the second order.
struct Expansion {
  Complex k;
  Complex dx;
  Complex dy;
  Complex dxx;
  Complex dyy;
  Complex dxy;
};

/// How far off a function's zeros are at least, by equation A.32, in a form that stays finite where
/// its curvature is 0. `part` takes the function's derivatives out of those of k.
template <class Part>
double distanceToZero(double value, const Expansion& e, Part part) {
  const double slope = std::hypot(part(e.dx), part(e.dy));
  const double curvature =
      std::hypot(part(e.dxx), part(e.dyy), std::numbers::sqrt2 * part(e.dxy)) / 2;
  return value == 0 ? 0 : 2 * value / (slope + std::sqrt(slope * slope + 4 * value * curvature));
}

class Shader {
 public:
  Shader(const Equation& equation, double from, double to, const Plane& plane)
      : equation_(equation), from_(from), to_(to), plane_(plane) {}

  [[nodiscard]] std::vector<Point> shade() const {
    struct Square {
      Point centre;
      double size;
    };
    std::vector<Square> squares;
    for (int column = 0; column < kFirstSquares; ++column) {
      for (int row = 0; row < kFirstSquares; ++row) {
        squares.push_back(
            {{(column + 0.5) / kFirstSquares, (row + 0.5) / kFirstSquares}, 1.0 / kFirstSquares});
      }
    }
    std::vector<Point> points;
    while (!squares.empty()) {
      const Square square = squares.back();
      squares.pop_back();
      const std::vector<Expansion> solutions = expand(square.centre);
      if (square.size <= kPixel) {
        for (const Expansion& solution : solutions) mark(square.centre, solution, points);
      } else if (std::ranges::any_of(solutions, [&](const Expansion& solution) {
                   return distance(solution) < square.size;
                 })) {
        for (const double x : {-square.size / 4, square.size / 4}) {
          for (const double y : {-square.size / 4, square.size / 4}) {
            squares.push_back({{square.centre.x + x, square.centre.y + y}, square.size / 2});
          }
        }
      }
    }
    return points;
  }

 private:
  [[nodiscard]] std::vector<Complex> solve(double x, double y) const {
    const Complex root = plane_.rootAt(plane_.fromFractions({x, y}));
    std::vector<Complex> coefficients(equation_.terms.size());
    std::ranges::transform(equation_.terms, coefficients.begin(),
                           [&](const Polynomial& term) { return term(root); });
    return rootsOf(std::move(coefficients));
  }

  [[nodiscard]] std::vector<Expansion> expand(Point at) const {
    const std::array around{solve(at.x + kDelta, at.y), solve(at.x - kDelta, at.y),
                            solve(at.x, at.y + kDelta), solve(at.x, at.y - kDelta),
                            solve(at.x + kDelta, at.y + kDelta)};
    if (std::ranges::any_of(around, [](const auto& roots) { return roots.empty(); })) return {};
    std::vector<Expansion> expansions;
    for (const Complex k : solve(at.x, at.y)) {
      const auto change = [&](std::size_t side) {
        return std::ranges::min(around.at(side), {}, [k](Complex c) { return std::norm(c - k); }) -
               k;
      };
      const Complex right = change(0);
      const Complex left = change(1);
      const Complex up = change(2);
      const Complex down = change(3);
      constexpr double kArea = kDelta * kDelta;
      expansions.push_back({k, (right - left) / (2 * kDelta), (up - down) / (2 * kDelta),
                            (right + left) / kArea, (up + down) / kArea,
                            (change(4) - right - up) / kArea});
    }
    return expansions;
  }

  /// To where k is real, and within the range that is drawn.
  [[nodiscard]] double distance(const Expansion& e) const {
    const double beyond = std::abs(e.k.real() - std::clamp(e.k.real(), from_, to_));
    return std::max(distanceToZero(std::abs(e.k.imag()), e, [](Complex c) { return c.imag(); }),
                    distanceToZero(beyond, e, [](Complex c) { return c.real(); }));
  }

  /// Takes Newton's step, and keeps the point if it has reached the locus within its own pixel.
  void mark(Point centre, const Expansion& e, std::vector<Point>& points) const {
    const double along = -e.k.imag() / (e.dx.imag() * e.dx.imag() + e.dy.imag() * e.dy.imag());
    const Point step{along * e.dx.imag(), along * e.dy.imag()};
    const bool staysInside = std::abs(step.x) < 0.6 * kPixel && std::abs(step.y) < 0.6 * kPixel;
    if (!staysInside) return;
    const Point point{centre.x + step.x, centre.y + step.y};
    const auto hasArrived = [&](const Expansion& there) {
      const double slack = kPixel / 8 * std::hypot(there.dx.imag(), there.dy.imag());
      return there.k.real() >= from_ && there.k.real() <= to_ && std::abs(there.k.imag()) <= slack;
    };
    if (std::ranges::any_of(expand(point), hasArrived))
      points.push_back(plane_.fromFractions(point));
  }

  const Equation& equation_;
  double from_;
  double to_;
  const Plane& plane_;
};

}  // namespace

std::vector<Point> shadeLocus(const Equation& equation, double from, double to,
                              const Plane& plane) {
  return Shader(equation, from, to, plane).shade();
}

std::vector<Point> shadeLocus(const Sweep& sweep, const Plane& plane) {
  // A Q of 1000 shows errors that the plain plane hides.
  const int stretches = plane.isWarped ? 256 : 96;
  std::vector<Point> points;
  for (int i = 0; i < stretches; ++i) {
    // The parabola through three polynomials, for k from -1 to 1.
    const Polynomial first = sweep(1.0 * i / stretches);
    const Polynomial middle = sweep((i + 0.5) / stretches);
    const Polynomial last = sweep((i + 1.0) / stretches);
    const Equation stretch{'z',
                           {middle, 0.5 * (last + -1 * first), 0.5 * (last + first) + -1 * middle}};
    const std::vector<Point> more = shadeLocus(stretch, -1, 1, plane);
    points.insert(points.end(), more.begin(), more.end());
  }
  return points;
}

}  // namespace polebank::analysis
