// The Fourier series that the classic waveforms are put together from.
#pragma once

#include <cstdint>
#include <vector>

namespace polebank {

/// A sum over harmonics k = 1, 2... of a phase p that runs from 0 to 1.
struct Series {
  enum class Shape : std::uint8_t {
    kImpulses,  ///< one of area 1 at p = 0, less its mean
    kSaw,       ///< 2 p - 1
    kParabola,  ///< p^2 - p + 1/6, which is the saw's integral
  };

  Series(Shape shape, int harmonics);

  /// A user's sines, which are in phase where a saw crosses zero: halfway through its cycle.
  explicit Series(std::vector<double> sines);

  auto operator<=>(const Series&) const = default;

  bool isSines;                    ///< of sin(2 pi k p), or else of cos(2 pi k p)
  std::vector<double> amplitudes;  ///< from harmonic 1 on
};

}  // namespace polebank
