#include "engine/dsp/filter_equations.h"

#include <algorithm>
#include <numbers>
#include <span>

namespace polebank {
namespace {

constexpr double kPi = std::numbers::pi;

/// z + offset, as a polynomial in z - 1.
Polynomial zPlus(double offset) {
  return {1 + offset, 1};
}

double evaluate(std::span<const float> lowestFirst, double x) {
  double sum = 0;
  for (std::size_t i = lowestFirst.size(); i-- > 0;) sum = sum * x + lowestFirst[i];
  return sum;
}

Polynomial zeroDelayLoop(int stages, double frequency, double feedback) {
  const double corner = std::tan(kPi * frequency) / std::tan(kPi / stages);
  const Polynomial zero = corner * zPlus(1);
  return (zPlus(-1) + zero).toThe(stages) + feedback * zero.toThe(stages);
}

}  // namespace

Polynomial ladderAt(ladder::Model model, double frequency, double q) {
  const ladder::Design& design = ladder::design(model);
  const ladder::Stages& stages = design.stages;
  const double c = ladder::qConstant(stages.count);
  const double feedback =
      design.criticalGain * evaluate(design.separation, frequency) * (1 - c / (q + c - 0.5));
  if (model == ladder::Model::kTpt) return zeroDelayLoop(stages.count, frequency, feedback);
  const double g = frequency * evaluate(design.tuning, frequency);
  return zPlus(0) * Polynomial{g, 1}.toThe(stages.count) +
         feedback * std::pow(g, stages.count) * zPlus(stages.zero(g)).toThe(stages.zeros) *
             zPlus(0).toThe(stages.count - stages.zeros);
}

Polynomial polygonAt(int stages, double frequency, double q) {
  const double slope = std::sqrt(4 * q * q - 1);
  const double radius = slope / (slope + std::tan(kPi / stages)) / std::cos(kPi / stages);
  return zeroDelayLoop(stages, frequency, std::pow(radius, stages));
}

Polynomial svfAt(svf::Model model, double frequency, double q) {
  if (model == svf::Model::kTpt) {
    const Polynomial zero = std::tan(kPi * frequency) * zPlus(1);
    return zPlus(-1).toThe(2) + (1 / q) * zPlus(-1) * zero + zero.toThe(2);
  }
  const bool isVariant = model == svf::Model::kVariant;
  const double qq = 1 / q;
  const double ff = std::min(2 * std::sin(kPi * frequency),
                             isVariant ? 4 / (2 + qq) : evaluate(svf::kTuningClamp, qq));
  const double damping = isVariant ? qq - ff * qq * qq / 4 : qq;
  return zPlus(-1).toThe(2) + ff * damping * zPlus(-1) + ff * ff * zPlus(0);
}

Polynomial wiseAt(double frequency, double q) {
  const double chord = 2 * std::sin(kPi * frequency);
  return zPlus(0) * Polynomial{chord, 1}.toThe(2) +
         (q - 0.5) / (q + 0.5) * Polynomial{chord, chord - 1}.toThe(2);
}

Polynomial resonatorAt(double frequency, double width) {
  const double square = std::exp(-2 * kPi * width);
  const double versine = 2 * std::pow(std::sin(kPi * frequency), 2);
  return zPlus(-1) * zPlus(-square) + (1 + square) * versine * zPlus(0);
}

}  // namespace polebank
