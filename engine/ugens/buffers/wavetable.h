#pragma once

#include <algorithm>
#include <span>

namespace polebank {

/// Reads SuperCollider's wavetable format, in which a point `a` that is followed by `b` is the two
/// samples 2a - b and b - a. `position` is from 0 to the number of points, of which there is one at
/// least.
inline float wavetableAt(std::span<const float> samples, double position) noexcept {
  const auto point = std::min(static_cast<std::ptrdiff_t>(position), std::ssize(samples) / 2 - 1);
  const auto fraction = static_cast<float>(position - static_cast<double>(point));
  return samples[2 * point] + samples[2 * point + 1] * (1 + fraction);
}

}  // namespace polebank
