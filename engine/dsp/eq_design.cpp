#include "engine/dsp/eq_design.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/dsp/two_pole_design.h"

namespace polebank::eq {
namespace {

constexpr std::size_t kBands = kBandHertz.size();
using Column = std::array<double, kBands>;
using Matrix = std::array<Column, kBands>;

double halfAngle(double hertz, int rate) {
  return std::numbers::pi * std::min<double>(hertz / rate, kHighestPrewarped);
}

/// Gauss's elimination. Each band acts most at its own centre, so no pivots need choosing.
Column solve(Matrix a, Column b, int size) {
  for (int i = 0; i < size; ++i) {
    for (int row = 0; row < size; ++row) {
      if (row == i) continue;
      const double share = a[row][i] / a[i][i];
      for (int column = i; column < size; ++column) a[row][column] -= share * a[i][column];
      b[row] -= share * b[i];
    }
  }
  for (int i = 0; i < size; ++i) b[i] /= a[i][i];
  return b;
}

}  // namespace

double Section::decibelsAt(double atHertz, int rate) const {
  const double k = std::pow(10, gain / 20);
  const double at = std::numbers::pi * atHertz / rate;
  const double centre = halfAngle(hertz, rate);
  double near = std::cos(at) * std::sin(centre);  // outweighs `far` where the section acts
  double far = std::sin(at) * std::cos(centre);
  if (mode == Mode::kHighShelf) std::swap(near, far);
  if (mode == Mode::kPeak) {
    near = std::tan(halfAngle(hertz / q, rate)) * std::sin(2 * at);
    far = 2 * std::sin(at + centre) * std::sin(at - centre);
  }
  return 10 * std::log10((far * far + near * near * k) / (far * far + near * near / k));
}

int bandsAt(int rate) {
  return static_cast<int>(
      std::ranges::count_if(kBandHertz, [=](float hertz) { return hertz < 0.45 * rate; }));
}

// The thesis takes each section's present shape for its slope against gain. Taking the true slope,
// as Newton does, also converges where the sliders alternate between their ends.
void solveBands(std::span<double> decibels, int rate) {
  constexpr int kMostRounds = 30;
  constexpr double kCloseEnough = 1e-4;
  constexpr double kNudge = 1e-3;
  const int bands = bandsAt(rate);
  Column sliders{};
  for (int i = 0; i < bands; ++i) {
    sliders[i] = std::clamp<double>(decibels[i], -kMostSlider, kMostSlider);
  }
  std::ranges::fill(decibels, 0);

  for (int round = 0; round < kMostRounds; ++round) {
    Column miss = sliders;
    Matrix slopes{};
    for (int band = 0; band < bands; ++band) {
      const Section now{Mode::kPeak, kBandHertz[band], decibels[band], kBandQ};
      const Section raised{Mode::kPeak, now.hertz, now.gain + kNudge, kBandQ};
      for (int at = 0; at < bands; ++at) {
        const double effect = now.decibelsAt(kBandHertz[at], rate);
        miss[at] -= effect;
        slopes[at][band] = (raised.decibelsAt(kBandHertz[at], rate) - effect) / kNudge;
      }
    }
    if (std::ranges::all_of(miss, [](double dB) { return std::abs(dB) < kCloseEnough; })) return;
    const Column step = solve(slopes, miss, bands);
    for (int band = 0; band < bands; ++band) {
      decibels[band] =
          std::clamp<double>(decibels[band] + step[band], -kMostBandGain, kMostBandGain);
    }
  }
}

}  // namespace polebank::eq
