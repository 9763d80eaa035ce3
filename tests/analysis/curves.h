// Curves to fit.
#pragma once

#include <cmath>
#include <functional>

#include "analysis/eq/fit.h"

namespace polebank::analysis {

inline GainCurve sampled(const std::function<double(double)>& decibelsAt) {
  GainCurve curve;
  for (int i = 0; i <= 300; ++i) {
    const double hertz = 20 * std::pow(1000, i / 300.0);
    curve.push_back({hertz, decibelsAt(hertz)});
  }
  return curve;
}

/// Hills and a slope, which no bank of sections makes exactly.
inline double hills(double hertz) {
  const auto hill = [&](double centre, double octaves) {
    return std::exp(-std::pow(std::log2(hertz / centre) / octaves, 2));
  };
  return 6 * hill(90, 0.8) - 5 * hill(700, 0.5) + 4 * hill(3000, 0.4) -
         0.4 * std::log2(hertz / 1000);
}

}  // namespace polebank::analysis
