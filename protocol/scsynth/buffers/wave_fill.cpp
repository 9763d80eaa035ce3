#include "protocol/scsynth/buffers/wave_fill.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace polebank::protocol::scsynth {
namespace {

/// `way` goes from 0 to 1 through the buffer.
double pointOf(const WaveFill& fill, double way) {
  constexpr double kPi = std::numbers::pi;
  const double angle = fill.isChebyshev ? std::acos(2 * way - 1) : 2 * kPi * way;
  double sum = 0;
  for (const auto& [cycles, amplitude, phase] : fill.partials) {
    if (amplitude == 0) continue;
    // A polynomial is moved so that it shapes silence into silence.
    sum += amplitude * (fill.isChebyshev ? std::cos(cycles * angle) - std::cos(cycles * kPi / 2)
                                         : std::sin(cycles * angle + phase));
  }
  return sum;
}

}  // namespace

void WaveFill::addTo(std::span<float> samples) const {
  const std::size_t points = samples.size() / (isWavetable ? 2 : 1);
  double point = pointOf(*this, 0);
  for (std::size_t i = 0; i < points; ++i) {
    const double next = pointOf(*this, static_cast<double>(i + 1) / static_cast<double>(points));
    if (isWavetable) {
      samples[2 * i] += static_cast<float>(2 * point - next);
      samples[2 * i + 1] += static_cast<float>(next - point);
    } else {
      samples[i] += static_cast<float>(point);
    }
    point = next;
  }
}

float peakOf(std::span<const float> samples, bool isWavetable) noexcept {
  const std::size_t step = isWavetable ? 2 : 1;
  float peak = 0;
  for (std::size_t i = 0; i + step <= samples.size(); i += step) {
    peak = std::max(peak, std::abs(isWavetable ? samples[i] + samples[i + 1] : samples[i]));
  }
  return peak;
}

}  // namespace polebank::protocol::scsynth
