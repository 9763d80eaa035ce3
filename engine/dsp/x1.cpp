#include "engine/dsp/x1.h"

#include <complex>
#include <numbers>

#include "engine/dsp/polynomial_fit.h"

namespace polebank::x1 {
namespace {

/// The g at which the loop lags by half a cycle at `frequency`, and so rings there.
double solveTuning(double frequency) {
  const double angle = 2 * std::numbers::pi * frequency;
  const std::complex<double> oneFrameLate = std::polar(1.0, -angle);
  double low = 0;
  double high = 1.3;
  for (int i = 0; i < 60; ++i) {
    const double g = (low + high) / 2;
    const double zero = kZeroAtDc + kZeroSlope * g;
    const double stage = std::arg((1.0 + zero * oneFrameLate) / (1.0 + (g - 1) * oneFrameLate));
    (angle - 4 * stage > std::numbers::pi ? low : high) = g;
  }
  return low;
}

}  // namespace

const Tuning& tuning() {
  static const Tuning kTuning = fitPolynomial<std::tuple_size_v<Tuning>>(
      [](double frequency) { return solveTuning(frequency) / frequency; }, 0, kHighestCutoff);
  return kTuning;
}

}  // namespace polebank::x1
