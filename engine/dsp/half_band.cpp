#include "engine/dsp/half_band.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <numbers>

#include "engine/dsp/fourier.h"

namespace polebank {
namespace {

/// The value halfway between each frame and the next, by a windowed sinc.
std::vector<float> midpointsOf(std::span<const float> sound, int reach) {
  constexpr double kBeta = 9.6;        // 96 dB
  constexpr std::size_t kAtOnce = 64;  // a loop of fixed length is one that compilers vectorise
  std::vector<float> weights(reach);
  for (int i = 0; i < reach; ++i) {
    const double distance = i + 0.5;
    weights[i] = static_cast<float>((i % 2 == 0 ? 1 : -1) / (std::numbers::pi * distance) *
                                    kaiser(distance / reach, kBeta));
  }
  std::vector<float> padded(sound.size() + 2 * weights.size() + kAtOnce);
  std::ranges::copy(sound, padded.begin() + reach);

  std::vector<float> midpoints(sound.size());
  for (std::size_t first = 0; first < sound.size(); first += kAtOnce) {
    std::array<float, kAtOnce> sums{};
    for (int i = reach - 1; i >= 0; --i) {
      const float* before = &padded[first + reach - i];
      const float* after = &padded[first + reach + i + 1];
      const float weight = weights[i];
      for (std::size_t j = 0; j < kAtOnce; ++j) sums[j] += weight * (before[j] + after[j]);
    }
    std::copy_n(sums.begin(), std::min(kAtOnce, sound.size() - first), &midpoints[first]);
  }
  return midpoints;
}

}  // namespace

std::vector<float> doubleRate(std::span<const float> sound) {
  const std::vector<float> midpoints = midpointsOf(sound, kDoublingReach);
  std::vector<float> doubled(2 * sound.size());
  for (std::size_t i = 0; i < sound.size(); ++i) {
    doubled[2 * i] = sound[i];
    doubled[2 * i + 1] = midpoints[i];
  }
  return doubled;
}

/// A half-band filter is the mean of each even frame and what the odd ones make of it.
std::vector<float> halveRate(std::span<const float> sound) {
  std::vector<float> odd((sound.size() + 1) / 2);
  for (std::size_t i = 1; i < odd.size(); ++i) odd[i] = sound[2 * i - 1];
  std::vector<float> halved = midpointsOf(odd, kHalvingReach);
  for (std::size_t i = 0; i < halved.size(); ++i) halved[i] = (halved[i] + sound[2 * i]) / 2;
  return halved;
}

}  // namespace polebank
