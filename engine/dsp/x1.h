// The constants and the tuning curve of Stilson's X1 ladder (Stilson 2006, section 3.3.3).
//
// Each of four stages is (1 + p) (1 + z0 / z) / (1 + p / z) (equation 3.78), and the feedback is
// one frame late. Moving the zero z0 with the pole p makes the loop gain for a given Q the same at
// every cutoff, so that only the tuning needs a curve. Everything here is in terms of g = 1 + p,
// which a float holds precisely at low cutoffs, where p is close to -1.
#pragma once

#include <array>

namespace polebank::x1 {

/// z0 = kZeroAtDc + kZeroSlope g, which is the thesis's 0.3569 - 0.07429 p.
inline constexpr float kZeroSlope = -0.07429F;
inline constexpr float kZeroAtDc = 0.3569F - kZeroSlope;

/// The feedback gain at which the Q is infinite.
inline constexpr float kCriticalGain = 0.95346F;

/// In cycles a frame. The tuning curve turns back on itself a little above.
inline constexpr float kHighestCutoff = 0.45F;

/// g / f as a polynomial in f, where f is the frequency of ringing at infinite Q in cycles a frame.
using Tuning = std::array<float, 6>;
const Tuning& tuning();

}  // namespace polebank::x1
