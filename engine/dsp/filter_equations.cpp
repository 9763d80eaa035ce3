#include "engine/dsp/filter_equations.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace polebank {
namespace {

using Factors = TransferFunction::Factors;

double halfAngleOf(double frequency) {
  return std::numbers::pi * frequency;
}

/// z + offset, as a polynomial in z - 1.
Polynomial zPlus(double offset) {
  return {1 + offset, 1};
}

double curveAt(std::span<const float> lowestFirst, double x) {
  double sum = 0;
  for (std::size_t i = lowestFirst.size(); i-- > 0;) sum = sum * x + lowestFirst[i];
  return sum;
}

void multiply(Factors& factors, const Polynomial& factor, int times) {
  factors.insert(factors.end(), static_cast<std::size_t>(times), factor);
}

/// Like stages with feedback around them. Over `pole`, `low` is one stage with gain 1 at DC, `high`
/// is the scaled difference across it, and `rest` is 1 less that.
struct StageLoop {
  int stages;
  Polynomial pole;
  Polynomial low;
  Polynomial high;
  Polynomial rest;
  TransferFunction lowPass;
};

StageLoop zeroDelayLoop(int stages, double frequency, double feedback) {
  const double corner = std::tan(halfAngleOf(frequency)) / std::tan(std::numbers::pi / stages);
  const Polynomial zero = corner * zPlus(1);
  const Polynomial pole = zPlus(-1) + zero;
  TransferFunction lowPass{Factors(stages, zero), Factors(stages, pole)};
  if (feedback > 0) lowPass.denominator = {pole.toThe(stages) + feedback * zero.toThe(stages)};
  return {stages, pole, zero, zPlus(-1), zero, lowPass};
}

StageLoop delayedLoop(const ladder::Design& design, double frequency, double feedback) {
  const ladder::Stages& stages = design.stages;
  const double g = frequency * curveAt(design.tuning, frequency);
  const Polynomial pole{g, 1};
  const Polynomial zero = zPlus(stages.zero(g));
  const double gain = std::pow(g, stages.count);
  TransferFunction lowPass{Factors(stages.zeros, zero), Factors(stages.count, pole)};
  lowPass.numerator.push_back({gain * curveAt(design.level, g)});
  lowPass.denominator.push_back(zPlus(0));
  if (feedback > 0) {
    lowPass.denominator = {zPlus(0) * pole.toThe(stages.count) +
                           feedback * gain * zero.toThe(stages.zeros) *
                               zPlus(0).toThe(stages.count - stages.zeros)};
  }
  return {.stages = stages.count,
          .pole = pole,
          .low = g / (1 + stages.zero(g)) * zero,
          .high = (1 - g / 2) * zPlus(-1),
          .rest = g / 2 * zPlus(1),
          .lowPass = lowPass};
}

/// The other outputs are filtered from the first stage's input, which is `pole` to the power of the
/// stages over the same denominator.
TransferFunction outputOfLoop(const StageLoop& loop, std::string_view output) {
  Factors factors;
  if (output == "lp2") {
    factors = {loop.low, loop.low};
  } else if (output == "bp2") {
    factors = {2 * loop.high, loop.rest};
  } else if (output == "hp2") {
    factors = {loop.high, loop.high};
  } else if (output == "bp") {
    factors = {ladder::bandGain(loop.stages) * loop.rest, loop.rest};
    multiply(factors, loop.high, loop.stages - 2);
  } else if (output == "hp") {
    multiply(factors, loop.high, loop.stages);
  } else {
    return loop.lowPass;
  }
  multiply(factors, loop.pole, loop.stages - static_cast<int>(factors.size()));
  return {factors, loop.lowPass.denominator};
}

/// The bilinear transform of s^2 + `damping` s + 1.
Polynomial twoPoles(double frequency, double damping) {
  const Polynomial zero = std::tan(halfAngleOf(frequency)) * zPlus(1);
  return zPlus(-1).toThe(2) + damping * zPlus(-1) * zero + zero.toThe(2);
}

Factors trapezoidalZeros(double frequency, double damping, std::string_view output) {
  const Polynomial zero = std::tan(halfAngleOf(frequency)) * zPlus(1);
  if (output == "bp") return {damping * zPlus(-1), zero};
  if (output == "hp") return {zPlus(-1), zPlus(-1)};
  if (output == "notch") return {twoPoles(frequency, 0)};
  if (output == "ap") return {twoPoles(frequency, -damping)};
  return {zero, zero};
}

Factors chamberlinZeros(double ff, double damping, std::string_view output) {
  const Polynomial notch = zPlus(-1).toThe(2) + ff * ff * zPlus(0);
  if (output == "bp") return {ff * damping * zPlus(-1)};
  if (output == "hp") return {zPlus(-1), zPlus(-1)};
  if (output == "notch") return {notch};
  if (output == "ap") return {notch + -ff * damping * zPlus(-1) * zPlus(0)};
  return {Polynomial{ff * ff}};
}

}  // namespace

TransferFunction ladderAt(ladder::Model model, double frequency, double q, std::string_view output,
                          double overdrive) {
  const ladder::Design& design = ladder::design(model);
  const double c = ladder::qConstant(design.stages.count);
  const double feedback = overdrive * design.criticalGain * curveAt(design.separation, frequency) *
                          (1 - c / (q + c - 0.5));
  return outputOfLoop(model == ladder::Model::kTpt
                          ? zeroDelayLoop(design.stages.count, frequency, feedback)
                          : delayedLoop(design, frequency, feedback),
                      output);
}

TransferFunction polygonAt(int stages, double frequency, double q) {
  const double corner = std::numbers::pi / stages;
  const double slope = std::sqrt(4 * q * q - 1);
  const double radius = slope / (slope + std::tan(corner)) / std::cos(corner);
  return zeroDelayLoop(stages, frequency, std::pow(radius, stages)).lowPass;
}

TransferFunction svfAt(svf::Model model, double frequency, double q, std::string_view output) {
  const double qq = 1 / q;
  if (model == svf::Model::kTpt) {
    return {trapezoidalZeros(frequency, qq, output), {twoPoles(frequency, qq)}};
  }
  const bool isVariant = model == svf::Model::kVariant;
  const double ff = std::min(2 * std::sin(halfAngleOf(frequency)),
                             isVariant ? 4 / (2 + qq) : curveAt(svf::kTuningClamp, qq));
  const double damping = isVariant ? qq - ff * qq * qq / 4 : qq;
  return {chamberlinZeros(ff, damping, output),
          {zPlus(-1).toThe(2) + ff * damping * zPlus(-1) + ff * ff * zPlus(0)}};
}

TransferFunction wiseAt(double frequency, double q, std::string_view output) {
  const double g = std::sin(halfAngleOf(frequency));
  const double chord = 2 * g;
  const double feedback = (q - 0.5) / (q + 0.5);
  const Polynomial other =
      output == "bp" ? 2 * (1 - feedback) * (1 - g) * zPlus(-1) : (1 + feedback) * g * zPlus(1);
  return {{g * zPlus(1), other},
          {zPlus(0) * Polynomial{chord, 1}.toThe(2) +
           feedback * Polynomial{chord, chord - 1}.toThe(2)}};
}

TransferFunction resonatorAt(double frequency, double width) {
  const double square = std::exp(-2 * std::numbers::pi * width);
  const double versine = 2 * std::pow(std::sin(halfAngleOf(frequency)), 2);
  return {{(1 - square) / 2 * zPlus(-1), zPlus(1)},
          {zPlus(-1) * zPlus(-square) + (1 + square) * versine * zPlus(0)}};
}

TransferFunction allpassAt(double frequency) {
  const Polynomial zero = std::tan(halfAngleOf(frequency)) * zPlus(1);
  return {{zero + -1 * zPlus(-1)}, {zero + zPlus(-1)}};
}

TransferFunction dcBlockAt(double frequency) {
  return {{zPlus(-1)}, {zPlus(-1) + std::tan(halfAngleOf(frequency)) * zPlus(1)}};
}

TransferFunction eqAt(const eq::Section& section, int rate) {
  const double root = std::pow(10, section.gain / 40);
  const double frequency = std::min<double>(section.hertz / rate, kHighestPrewarped);
  if (section.mode == eq::Mode::kPeak) {
    const double width = std::min<double>(frequency / section.q, kHighestPrewarped);
    const double damping = 2 * std::tan(halfAngleOf(width)) / std::sin(2 * halfAngleOf(frequency));
    return {{twoPoles(frequency, damping * root)}, {twoPoles(frequency, damping / root)}};
  }
  const Polynomial low = std::tan(halfAngleOf(frequency)) * zPlus(1);
  const Polynomial high = zPlus(-1);
  const Polynomial& near = section.mode == eq::Mode::kLowShelf ? low : high;
  const Polynomial& far = section.mode == eq::Mode::kLowShelf ? high : low;
  return {{far + root * near}, {far + 1 / root * near}};
}

}  // namespace polebank
