#include "analysis/locus/plane.h"

#include <limits>
#include <numbers>

#include "analysis/chart/ticks.h"

namespace polebank::analysis {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;

double valueAlong(const Axis& axis, double fraction) {
  return axis.isLogarithmic ? axis.low * std::pow(axis.high / axis.low, fraction)
                            : std::lerp(axis.low, axis.high, fraction);
}

double originOf(Plane::Variable variable) {
  return variable == Plane::Variable::kZLessOne ? 1 : 0;
}

}  // namespace

Plane Plane::plain(Variable variable, double reach) {
  return {variable, false, 0, {"real part", -reach, reach}, {"imaginary part", -reach, reach}};
}

Plane Plane::warped(Variable variable, int rate, double reach) {
  const Axis frequency = variable == Variable::kS
                             ? Axis{"natural frequency (rad/s)", reach / 1000, reach, true}
                             : Axis{"natural frequency (Hz)", 20, rate / 2.0, true};
  return {variable, true, rate, frequency, {"Q of the pole", 0.51, 4000, true}};
}

Point Plane::pointOf(Complex root) const {
  root += originOf(variable);
  if (!isWarped) return {root.real(), root.imag()};
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  constexpr double kRounding = 1e-6;  // a real root comes back with a little of an imaginary part
  const Complex s = variable == Variable::kS ? root : std::log(root) * (rate / kTwoPi);
  if (root.imag() <= kRounding * std::abs(root) || s.real() >= 0) return {kNone, kNone};
  return {std::abs(s), std::abs(s) / (-2 * s.real())};
}

Complex Plane::rootAt(Point point) const {
  if (!isWarped) return {point.x - originOf(variable), point.y};
  const Complex s = std::polar(point.x, std::acos(-0.5 / point.y));
  return variable == Variable::kS ? s : std::exp(s * (kTwoPi / rate)) - originOf(variable);
}

Point Plane::toFractions(Point point) const {
  return {fractionAlong(x, point.x), fractionAlong(y, point.y)};
}

Point Plane::fromFractions(Point fractions) const {
  return {valueAlong(x, fractions.x), valueAlong(y, fractions.y)};
}

Chart Plane::chart(const std::string& title) const {
  Chart made{.title = title, .x = x, .y = y, .isSquare = !isWarped};
  if (isWarped) return made;
  Series edge{"", {}, Series::Style::kGuide};
  if (variable == Variable::kS) {
    edge.points = {{0, y.low}, {0, y.high}};
  } else {
    for (int i = 0; i <= 180; ++i) {
      edge.points.push_back({std::cos(kTwoPi * i / 180), std::sin(kTwoPi * i / 180)});
    }
  }
  made.series.push_back(edge);
  return made;
}

}  // namespace polebank::analysis
