#include "engine/dsp/cycle_design.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "engine/dsp/fourier.h"
#include "engine/refusal.h"

namespace polebank {
namespace {

/// Each cycle's harmonics, from 0, scaled by its length.
std::vector<Bins> spectraOf(const PcmAudio& audio) {
  constexpr std::size_t kShortest = 4;
  const std::size_t frames = audio.frames();
  std::size_t length = frames < 2 * CycleDesign::kUsualFrames ? frames : CycleDesign::kUsualFrames;
  length = std::min(audio.cycleFrames.value_or(length), frames);
  if (length < kShortest) throw Refusal("a cycle needs at least {} frames", kShortest);
  if (frames / length > CycleDesign::kMostCycles) {
    throw Refusal("its {} cycles of {} frames are past the limit of {}", frames / length, length,
                  CycleDesign::kMostCycles);
  }
  const auto divisor = static_cast<double>(length * audio.channels.size());
  std::vector<Bins> spectra;
  for (std::size_t first = 0; first + length <= frames; first += length) {
    std::vector<double> cycle(length);
    for (const std::vector<float>& channel : audio.channels) {
      for (std::size_t i = 0; i < length; ++i) cycle[i] += channel[first + i] / divisor;
    }
    Bins& bins = spectra.emplace_back(toBins(cycle));
    bins.resize((length + 1) / 2);  // the one at half the rate has no phase
    bins[0] = 0;
  }
  return spectra;
}

/// For each harmonic, the most that it is of the strongest in any cycle.
std::vector<double> relativeSizes(const std::vector<Bins>& spectra) {
  std::vector<double> sizes(spectra.front().size());
  for (const Bins& bins : spectra) {
    double strongest = 1e-20;
    for (const std::complex<double> bin : bins) strongest = std::max(strongest, std::norm(bin));
    for (std::size_t k = 0; k < bins.size(); ++k) {
      sizes[k] = std::max(sizes[k], std::sqrt(std::norm(bins[k]) / strongest));
    }
  }
  return sizes;
}

/// A cubic spline through n points mirrors harmonic k to n - k, at (k / (n - k))^4 of its size. The
/// smallest table that keeps every such image 93 dB down has at most 16 points to a harmonic.
std::uint32_t bitsToHold(const std::vector<double>& sizes, std::size_t harmonics) {
  constexpr double kAllowed = 2.2e-5;
  const double strongest = *std::max_element(sizes.data(), sizes.data() + harmonics + 1);
  std::uint32_t bits = 2;
  for (std::size_t k = 1; k <= harmonics; ++k) {
    const auto isEnough = [&](double each) {
      return each > 2 && sizes[k] / std::pow(each - 1, 4) <= kAllowed * strongest;
    };
    while (!isEnough(std::exp2(bits) / static_cast<double>(k))) ++bits;
  }
  return bits;
}

void appendSplines(const std::vector<Bins>& spectra, std::size_t harmonics, std::size_t size,
                   std::vector<float>& points) {
  // The spline dulls each harmonic and runs a point ahead, so both are undone here.
  Bins gains(harmonics + 1);
  for (std::size_t k = 1; k <= harmonics; ++k) {
    const double angle = std::numbers::pi * static_cast<double>(k) / static_cast<double>(size);
    gains[k] =
        std::polar(static_cast<double>(size) * std::pow(angle / std::sin(angle), 4), -2 * angle);
  }
  Bins bins(size / 2 + 1);
  for (const Bins& spectrum : spectra) {
    for (std::size_t k = 1; k <= harmonics; ++k) bins[k] = spectrum[k] * gains[k];
    const std::vector<double> cycle = toSamples(bins);
    points.insert(points.end(), cycle.begin(), cycle.end());
    points.insert(points.end(), cycle.begin(), cycle.begin() + CycleDesign::kSplinePoints - 1);
  }
}

}  // namespace

CycleDesign::CycleDesign(const PcmAudio& audio) {
  const std::vector<Bins> spectra = spectraOf(audio);
  const std::vector<double> sizes = relativeSizes(spectra);
  count = static_cast<int>(spectra.size());
  std::size_t last = 0;
  for (std::size_t level = 0; level < levels.size(); ++level) {
    std::size_t harmonics = 0;
    if (level > 0) {
      const std::size_t steps = kLevelsPerOctave + (level - 1) % kLevelsPerOctave;
      harmonics = (steps << ((level - 1) / kLevelsPerOctave)) / kLevelsPerOctave;
      harmonics = std::min(harmonics, sizes.size() - 1);
    }
    if (level > 0 && harmonics == last) {
      levels[level] = levels[level - 1];
      continue;
    }
    last = harmonics;
    const std::uint32_t bits = bitsToHold(sizes, harmonics);
    levels[level] = {static_cast<std::int32_t>(points.size()), (1 << bits) + kSplinePoints - 1,
                     bits};
    appendSplines(spectra, harmonics, std::size_t{1} << bits, points);
  }
  points.shrink_to_fit();
}

}  // namespace polebank
