#include "analysis/chart/ticks.h"

#include <fmt/format.h>

#include <cmath>

namespace polebank::analysis {
namespace {

Tick tickAt(double value) {
  const bool inThousands = std::abs(value) >= 1e3 && std::abs(value) < 1e6;
  return {value, inThousands ? fmt::format("{:g}k", value / 1e3) : fmt::format("{:g}", value)};
}

std::vector<Tick> evenTicks(double low, double high, int most) {
  const double least = (high - low) / most;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  double step = 10 * decade;
  for (const double digit : {5, 2, 1}) {
    if (digit * decade >= least) step = digit * decade;
  }
  std::vector<Tick> ticks;
  const double first = std::ceil(low / step - 1e-9);
  for (int i = 0; i <= most && (first + i) * step <= high + 1e-9 * step; ++i) {
    ticks.push_back(tickAt((first + i) * step + 0.0));  // adding 0 turns -0 into 0
  }
  return ticks;
}

std::vector<Tick> decadeTicks(double low, double high, int most) {
  const double decades = std::log10(high / low);
  std::vector<double> digits{1};
  if (3 * decades <= most + 2) digits = {1, 2, 5};
  const int stride = static_cast<int>(std::ceil(decades / most));
  std::vector<Tick> ticks;
  for (auto power = static_cast<int>(std::floor(std::log10(low))); std::pow(10, power) <= high;
       power += stride) {
    for (const double digit : digits) {
      const double value = digit * std::pow(10, power);
      if (value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9)) ticks.push_back(tickAt(value));
    }
  }
  return ticks;
}

}  // namespace

double fractionAlong(const Axis& axis, double value) {
  if (axis.isLogarithmic) return std::log(value / axis.low) / std::log(axis.high / axis.low);
  return (value - axis.low) / (axis.high - axis.low);
}

std::vector<Tick> ticksOf(const Axis& axis, int most) {
  if (!std::isfinite(fractionAlong(axis, axis.high)) || axis.high <= axis.low) return {};
  const bool spansDecades = axis.isLogarithmic && axis.high >= 5 * axis.low;
  return (spansDecades ? decadeTicks : evenTicks)(axis.low, axis.high, most);
}

}  // namespace polebank::analysis
