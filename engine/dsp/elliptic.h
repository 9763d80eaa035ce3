// Analog elliptic lowpass filters of odd order, as a sum of one-pole sections.
//
// Of all filters of one order the elliptic falls fastest, and at an odd order it has no direct path
// from input to output, which the oscillator bank requires (Schouten 2003, section 2.2).
#pragma once

#include <complex>
#include <vector>

namespace polebank {

struct EllipticSpec {
  double passEdge;       ///< radians per unit of time
  double stopEdge;       ///< above `passEdge`
  double rippleDb;       ///< at most this much loss in the pass band
  double attenuationDb;  ///< at least this much in the stop band; 40 or more
  int order = 0;         ///< odd; if given, the attenuation is whatever it allows
};

/// The term gain * -pole / (s - pole) of Schouten's equation 13.
struct OnePole {
  std::complex<double> pole;
  std::complex<double> gain;
};

/// The lowest odd order that gives the attenuation.
int leastOrder(const EllipticSpec& spec);

/// It has a gain of 1 at DC. What the order has to spare goes into the stop band. The real pole
/// comes first, then each complex pole followed by its conjugate.
std::vector<OnePole> designElliptic(const EllipticSpec& spec);

}  // namespace polebank
