#include "analysis/curve/gain_curve.h"

#include <algorithm>
#include <cmath>

namespace polebank::analysis {
namespace {

double interpolate(const GainCurve& curve, double hertz) {
  const auto next =
      std::ranges::lower_bound(curve.begin() + 1, curve.end() - 1, hertz, {}, &Point::x);
  const Point last = *(next - 1);
  return std::lerp(last.y, next->y, std::log(hertz / last.x) / std::log(next->x / last.x));
}

}  // namespace

GainCurve flatCurve(double low, double high, double pointsPerOctave) {
  const int steps = static_cast<int>(std::ceil(pointsPerOctave * std::log2(high / low)));
  GainCurve curve;
  for (int i = 0; i <= steps; ++i)
    curve.push_back({low * std::pow(high / low, 1.0 * i / steps), 0});
  return curve;
}

double levelAround(const GainCurve& curve, double hertz, double octaves) {
  const auto first = std::ranges::lower_bound(curve, hertz / std::exp2(octaves / 2), {}, &Point::x);
  const auto last = std::ranges::upper_bound(curve, hertz * std::exp2(octaves / 2), {}, &Point::x);
  return last - first < 3 ? interpolate(curve, hertz) : meanOf(GainCurve(first, last));
}

double meanOf(const GainCurve& curve) {
  double sum = 0;
  for (const Point& point : curve) sum += point.y;
  return sum / static_cast<double>(curve.size());
}

double rootMeanSquare(const GainCurve& curve) {
  double sum = 0;
  for (const Point& point : curve) sum += point.y * point.y;
  return std::sqrt(sum / static_cast<double>(curve.size()));
}

Point largestOf(const GainCurve& curve) {
  return std::ranges::max(curve, {}, [](Point point) { return std::abs(point.y); });
}

Point highestOf(const GainCurve& curve) {
  return std::ranges::max(curve, {}, &Point::y);
}

}  // namespace polebank::analysis
