// The ladders of Stilson 2006, section 3.3, and the curves that tune them.
//
// Each stage is (1 + p) (1 + z0 / z) / (1 + p / z) (equation 3.78), and the feedback is one frame
// late. The models differ only in where the zeros lie. Everything here is in terms of g = 1 + p,
// which a float holds precisely at low cutoffs, where p is close to -1. Frequencies are in cycles a
// frame.
#pragma once

#include <array>
#include <cstdint>
#include <numbers>

#include "engine/name_table.h"

namespace polebank::ladder {

inline constexpr auto kModelNames =
    tableOf({"x1", "x1three", "compromise", "bilinear", "backward", "polezero", "tpt"});
enum class Model : std::uint8_t {
  kX1 = kModelNames["x1"],
  kX1Three = kModelNames["x1three"],
  kCompromise = kModelNames["compromise"],
  kBilinear = kModelNames["bilinear"],
  kBackward = kModelNames["backward"],
  kPoleZero = kModelNames["polezero"],
  kTpt = kModelNames["tpt"],  ///< has no delay in its loop, and needs nothing below
};

/// The tuning curves turn back on themselves a little above.
inline constexpr float kHighestCutoff = 0.45F;

/// With drive it runs at this many times the rate.
inline constexpr int kOversampling = 4;
/// From this Q on, drive adds to the feedback, by up to that share, which makes the filter sing.
inline constexpr float kDrivenSingingQ = 100;
inline constexpr float kMostExcess = 0.3F;

struct Stages {
  int count = 4;
  int zeros = 4;  ///< how many of them, from the first, have one
  float zeroAtDc = 0;
  float zeroSlope = 0;

  [[nodiscard]] double zero(double g) const { return zeroAtDc + zeroSlope * g; }
};

/// Where a loop's poles reach the unit circle.
struct Threshold {
  double g;
  double gain;
};

/// The pole that makes the loop lag by half a cycle at `frequency`, and the feedback that makes up
/// for its loss there. This is Stilson's Algorithm 2, searching for the pole and not the frequency.
Threshold findThreshold(const Stages& stages, double frequency);

/// What a kernel runs. The curves are polynomials, lowest power first.
struct Design {
  static constexpr std::size_t kTerms = 10;
  /// Enough for X1, where no separation curve has to agree with the tuning.
  static constexpr std::size_t kFewTerms = 7;

  Stages stages;
  float criticalGain = 4;                   ///< the feedback for infinite Q at low cutoffs
  std::array<float, kTerms> tuning{};       ///< g / frequency, by frequency
  std::array<float, kTerms> separation{1};  ///< the critical gain over that at DC, by frequency
  std::array<float, 4> level{1};            ///< undoes the stages' gain at DC, by g
};

const Design& design(Model model);

/// A Q takes 1 - c / (Q + c - 1/2) of the critical gain, where this is c. For four stages that is
/// equation 3.82; in general c is N tan(pi / N) / 2.
constexpr float qConstant(int stages) {
  return stages == 4 ? 2 : 2.598076F;
}

/// Brings the steep band-pass to gain 1 at its peak.
constexpr float bandGain(int stages) {
  return stages == 4 ? 4 : 1.5F * std::numbers::sqrt3_v<float>;
}

}  // namespace polebank::ladder
