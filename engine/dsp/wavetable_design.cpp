#include "engine/dsp/wavetable_design.h"

#include <cmath>
#include <numbers>
#include <span>

#include "engine/dsp/design_cache.h"
#include "engine/dsp/fourier.h"

namespace polebank {
namespace {

/// A quadratic spline through n points mirrors harmonic k to n - k, at (k / (n - k))^3 of its size.
/// This finds the smallest table that keeps every such image down.
int bitsFor(std::span<const double> amplitudes, Quality quality) {
  constexpr int kMostBits = 16;
  double strongest = 0;
  for (const double amplitude : amplitudes) strongest = std::max(strongest, std::abs(amplitude));
  const double allowed = strongest * pick(quality, 1e-4, 5e-6, 5e-7);
  int bits = 2;
  for (int k = 1; k <= std::ssize(amplitudes); ++k) {
    // A narrow pulse or triangle is the difference of two readings, which favours the highs.
    const double size = std::min(k * std::abs(amplitudes[k - 1]), strongest);
    const auto isEnough = [&](double n) {
      return n >= 4 * k && size * std::pow(k / (n - k), 3) <= allowed;
    };
    while (bits < kMostBits && !isEnough(std::exp2(bits))) ++bits;
  }
  return bits;
}

std::vector<double> controlPoints(std::span<const double> amplitudes, bool isSines, int bits) {
  const int size = 1 << bits;
  Bins bins(size / 2 + 1);
  for (int k = 1; k <= std::ssize(amplitudes); ++k) {
    // The spline dulls each harmonic and runs half a point ahead, so both are undone here.
    const double angle = std::numbers::pi * k / size;
    const double dulling = std::pow(std::sin(angle) / angle, 3);
    bins[k] = amplitudes[k - 1] / dulling * size / 2 *
              std::polar(1.0, -angle - (isSines ? std::numbers::pi / 2 : 0));
  }
  std::vector<double> points = toSamples(bins);
  points.insert(points.end(), {points[0], points[1]});
  return points;
}

WavetableDesign makeWavetables(const WavetableSpec& spec) {
  const std::span<const double> all = spec.series.amplitudes;
  WavetableDesign design;
  std::size_t lastCount = 0;
  for (int level = 0; level < WavetableDesign::kLevels; ++level) {
    const double room = std::exp2((level - 1.0) / WavetableDesign::kLevelsPerOctave);
    const std::size_t count = std::min(static_cast<std::size_t>(room), all.size());
    if (level > 0 && count == lastCount) {
      design.starts.at(level) = design.starts.at(level - 1);
      design.bits.at(level) = design.bits.at(level - 1);
      continue;
    }
    lastCount = count;
    design.starts.at(level) = static_cast<std::int32_t>(design.points.size());
    design.bits.at(level) = bitsFor(all.first(count), spec.quality);
    const std::vector<double> points =
        controlPoints(all.first(count), spec.series.isSines, design.bits.at(level));
    design.points.insert(design.points.end(), points.begin(), points.end());
  }
  design.points.shrink_to_fit();
  return design;
}

}  // namespace

std::shared_ptr<const WavetableDesign> designWavetables(const WavetableSpec& spec) {
  return shareDesign(spec, makeWavetables);
}

}  // namespace polebank
