// The waves that /b_gen adds up.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace polebank::protocol::scsynth {

struct WaveFill {
  struct Partial {
    double cycles;  ///< in the whole buffer, or else the order of a Chebyshev polynomial
    double amplitude;
    double phase = 0;
  };

  std::vector<Partial> partials;
  bool isChebyshev = false;
  bool isWavetable = false;  ///< with two samples for each point, as Osc and Shaper read them

  void addTo(std::span<float> samples) const;
};

/// Of the points, for a wavetable. What is no number does not count.
float peakOf(std::span<const float> samples, bool isWavetable) noexcept;

}  // namespace polebank::protocol::scsynth
