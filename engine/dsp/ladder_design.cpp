#include "engine/dsp/ladder_design.h"

#include <algorithm>
#include <complex>
#include <numbers>

#include "engine/dsp/polynomial_fit.h"

namespace polebank::ladder {
namespace {

/// Stilson gives z0 = `atZero` + `slope` p.
constexpr Stages movingZeros(int count, float atZero, float slope) {
  return {.count = count, .zeros = count, .zeroAtDc = atZero - slope, .zeroSlope = slope};
}

template <std::size_t kTerms>
std::array<float, kTerms> fitTuning(const Stages& stages) {
  return fitPolynomial<kTerms>([&](double f) { return findThreshold(stages, f).g / f; }, 0,
                               kHighestCutoff);
}

double gainAtDc(const Stages& stages, double g) {
  return std::pow(1 + stages.zero(g), stages.zeros);
}

std::array<float, 4> fitLevel(const Stages& stages) {
  return fitPolynomial<4>([&](double g) { return 1 / gainAtDc(stages, g); }, 0,
                          findThreshold(stages, kHighestCutoff).g);
}

/// Its zeros move so as to keep the critical gain all but constant.
Design x1() {
  constexpr Stages kStages = movingZeros(4, 0.3569F, -0.07429F);
  Design made{.stages = kStages, .criticalGain = 0.95346F, .level = fitLevel(kStages)};
  std::ranges::copy(fitTuning<Design::kFewTerms>(kStages), made.tuning.begin());
  return made;
}

Design withSeparation(const Stages& stages) {
  const double analog = std::pow(std::cos(std::numbers::pi / stages.count), -stages.count);
  const auto atDc = static_cast<float>(analog / gainAtDc(stages, 0));
  const auto separation = [&](double f) { return findThreshold(stages, f).gain / atDc; };
  return {.stages = stages,
          .criticalGain = atDc,
          .tuning = fitTuning<Design::kTerms>(stages),
          .separation = fitPolynomial<Design::kTerms>(separation, 0, kHighestCutoff),
          .level = fitLevel(stages)};
}

}  // namespace

Threshold findThreshold(const Stages& stages, double frequency) {
  const double angle = 2 * std::numbers::pi * frequency;
  const std::complex<double> late = std::polar(1.0, -angle);
  const auto zero = [&](double g) { return 1.0 + stages.zero(g) * late; };
  const auto pole = [&](double g) { return 1.0 + (g - 1) * late; };
  double low = 0;
  double high = 2;
  for (int i = 0; i < 60; ++i) {
    const double g = (low + high) / 2;
    const double lag = angle + stages.count * std::arg(pole(g)) - stages.zeros * std::arg(zero(g));
    (lag > std::numbers::pi ? low : high) = g;
  }
  return {low, std::pow(std::abs(pole(low)) / low, stages.count) /
                   std::pow(std::abs(zero(low)), stages.zeros)};
}

const Design& design(Model model) {
  static const std::array<Design, kModelNames.size()> kDesigns{
      x1(),
      withSeparation(movingZeros(3, 0.154993F, -0.0632325F)),
      withSeparation({.zeroAtDc = 0.3F}),
      withSeparation({.zeroAtDc = 1}),
      withSeparation({.zeroAtDc = 0}),
      withSeparation({.zeros = 3, .zeroAtDc = 1}),
      Design{}};
  return kDesigns.at(static_cast<std::size_t>(model));
}

}  // namespace polebank::ladder
