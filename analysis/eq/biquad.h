// The filters of other programs' equalisers, which are those of Robert Bristow-Johnson's Audio EQ
// Cookbook, and the nodes that have exactly their response.
#pragma once

#include <array>
#include <cstdint>

#include "analysis/eq/chain.h"

namespace polebank::analysis {

struct Biquad {
  enum class Shape : std::uint8_t {
    kPeak,
    kLowShelf,
    kHighShelf,
    kLowPass,
    kHighPass,
    kBandPass,
    kNotch,
    kAllPass,
    kOnePoleLowPass,
    kOnePoleHighPass,
    kOnePoleAllPass,
    kLinkwitzTransform
  };

  Shape shape = Shape::kPeak;
  double hertz = 0;  ///< the centre, where a shelf has half its gain
  double gain = 0;   ///< dB, of a peak or shelf
  double q = 0;
  double poleHertz = 0;  ///< what a Linkwitz transform puts in place of `hertz` and `q`
  double poleQ = 0;
};

/// The Q of a filter that is `octaves` wide.
double qOfBandwidth(double octaves, double hertz, int rate);

/// A shelf's slope is 1 where it is as steep as it can be without a bump. These convert it.
double qOfSlope(double slope, double gain);
double slopeOfQ(double q, double gain);

/// Throws a Refusal if no node can play it at `rate`.
Stage stageOf(const Biquad& biquad, int rate);

/// The same for the filter b(z) / a(z), with coefficients for 1, 1/z and 1/z^2.
Stage stageOf(const std::array<double, 3>& b, const std::array<double, 3>& a, int rate);

}  // namespace polebank::analysis
