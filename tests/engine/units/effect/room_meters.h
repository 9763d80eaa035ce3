// Meters for a reverb's impulse response. They share no code with the engine.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "tests/support/measure.h"

namespace polebank::test {

inline constexpr double kQOfAnOctave = std::numbers::sqrt2;

/// By three two-pole band-passes.
inline std::vector<double> bandOf(Sound sound, double hertz, int rate, double q) {
  const double angle = 2 * std::numbers::pi * hertz / rate;
  const double alpha = std::sin(angle) / (2 * q);
  const double pull = 2 * std::cos(angle);
  std::vector<double> band(sound.begin(), sound.end());
  for (int pass = 0; pass < 3; ++pass) {
    double first = 0;
    double second = 0;
    for (double& sample : band) {
      const double inner = (sample + pull * first - (1 - alpha) * second) / (1 + alpha);
      sample = alpha * (inner - second);
      second = first;
      first = inner;
    }
  }
  return band;
}

/// Seconds to fall 60 dB in that band, from where Schroeder's integral passes -5 and -35 dB.
inline double reverberationTime(Sound response, double hertz, int rate, double q = kQOfAnOctave) {
  const std::vector<double> band = bandOf(response, hertz, rate, q);
  const double whole = std::inner_product(band.begin(), band.end(), band.begin(), 0.0);
  const double high = whole * std::pow(10, -0.5);
  const double low = whole * std::pow(10, -3.5);
  double left = whole;
  int frames = 0;
  for (const double sample : band) {
    left -= sample * sample;
    if (left < high && left > low) ++frames;
  }
  return 2.0 * frames / rate;
}

/// Abel and Huang's measure: near 0 for single echoes, and 1 for a Gaussian tail.
inline double echoDensity(Sound part) {
  const double deviation = rms(part);
  const auto outside =
      std::ranges::count_if(part, [=](float x) { return std::abs(x) > deviation; });
  return static_cast<double>(outside) / static_cast<double>(part.size()) /
         std::erfc(1 / std::numbers::sqrt2);
}

inline double correlation(Sound a, Sound b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) /
         (rms(a) * rms(b) * static_cast<double>(a.size()));
}

}  // namespace polebank::test
