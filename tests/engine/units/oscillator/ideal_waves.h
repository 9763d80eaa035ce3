// The waveforms as mathematics has them, with phases in cycles.
#pragma once

#include <cmath>

namespace polebank::test {

inline double fraction(double x) {
  return x - std::floor(x);
}

inline double idealSaw(double phase) {
  return 2 * fraction(phase) - 1;
}

inline double idealPulse(double phase, double width) {
  return fraction(phase) < width ? 1 : -1;
}

inline double idealTriangle(double phase, double width) {
  const double x = fraction(phase);
  return x < width ? 2 * x / width - 1 : 1 - 2 * (x - width) / (1 - width);
}

}  // namespace polebank::test
