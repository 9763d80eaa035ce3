#include "analysis/locus/locus.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/plot/filter_plots.h"
#include "analysis/plot/resonant_filter.h"

namespace polebank::analysis {
namespace {

using Variable = Plane::Variable;

std::vector<Point> finite(std::vector<Point> points) {
  std::erase_if(points, [](Point point) { return !std::isfinite(point.x + point.y); });
  return points;
}

/// How far the worst of `points` that is on the chart lies from the nearest of `others`.
double widestGap(const std::vector<Point>& points, std::vector<Point> others, const Plane& plane) {
  for (Point& other : others) other = plane.toFractions(other);
  double widest = 0;
  for (std::size_t i = 0; i < points.size(); i += 3) {
    const Point point = plane.toFractions(points[i]);
    if (std::abs(point.x - 0.5) > 0.49 || std::abs(point.y - 0.5) > 0.49) continue;
    double least = 1;
    for (const Point other : others) {
      least = std::min(least, std::hypot(point.x - other.x, point.y - other.y));
    }
    widest = std::max(widest, least);
  }
  return widest;
}

TEST(Locus, OfACircleFilterIsACircleByBothMethods) {
  const Equation circle = parseEquation("(z - 0.8)^2 + k z = 0");
  const Plane plane = Plane::plain(Variable::kZ, 1.2);
  const auto tracked = finite(trackRoots([&](double t) { return circle.at(3.2 * t); }, plane));
  const auto shaded = shadeLocus(circle, 0, 3.2, plane);
  for (const Point point : tracked) EXPECT_NEAR(std::hypot(point.x, point.y), 0.8, 1e-6);
  for (const Point point : shaded) EXPECT_NEAR(std::hypot(point.x, point.y), 0.8, 0.005);
  std::vector<Point> whole(600);
  for (int i = 0; i < 600; ++i) whole[i] = {0.8 * std::cos(i), 0.8 * std::sin(i)};
  EXPECT_LT(widestGap(whole, tracked, plane), 0.006);
  EXPECT_LT(widestGap(whole, shaded, plane), 0.003);
}

TEST(Locus, MethodsAgreeOnALadderInTuning) {
  const ResonantFilter filter =
      resonantFilter(unitsOf({{"ladder", "model", "bilinear"}, {}}).at(0));
  const Sweep sweep = [&](double t) { return filter.characteristic(filter.tuning.at(t), 300); };
  const Plane plane = Plane::plain(Variable::kZLessOne, 3);
  const auto tracked = finite(trackRoots(sweep, plane));
  const auto shaded = shadeLocus(sweep, plane);
  EXPECT_GT(shaded.size(), 500U);
  EXPECT_LT(widestGap(tracked, shaded, plane), 0.004);
  EXPECT_LT(widestGap(shaded, tracked, plane), 0.004);
}

TEST(Locus, OfTheAnalogLadderInTuningKeepsItsQ) {
  LocusRequest request;
  request.equation = "(s + k)^4 + k^4";  // the poles are k (-1 + (1 + j) / sqrt 2)
  request.from = 1;
  request.to = 1.5;
  request.axes = "q";
  for (const char* method : {"track", "taubin"}) {
    request.method = method;
    int seen = 0;
    for (const Point point : finite(locusFigure(request).charts.at(0).series.at(0).points)) {
      if (point.y < 1) continue;
      EXPECT_NEAR(point.y, 0.5 / std::sin(std::numbers::pi / 8), 1e-3) << method;
      ++seen;
    }
    EXPECT_GT(seen, 25) << method;
  }
}

}  // namespace
}  // namespace polebank::analysis
