// From a curve as it was measured to the gain that an equaliser should have.
#pragma once

#include <optional>

#include "analysis/curve/gain_curve.h"

namespace polebank::analysis {

struct TargetOptions {
  double from = 20;  ///< Hz
  double to = 20'000;
  double smoothing = 0;  ///< octaves
  bool inverts = false;
};

struct Target {
  GainCurve gains;    ///< in equal ratios of frequency, which weighs every octave alike
  GainCurve silence;  ///< the curve's points that were left out as silent
  double offset = 0;  ///< dB that were taken off the gains
  std::optional<Point> cappedPeak = std::nullopt;  ///< the highest gain, if it passed the limit
};

/// Throws a Refusal if too little of the curve lies within the options' range.
Target targetOf(GainCurve curve, const TargetOptions& options, int rate);

/// Takes off what is only the loudness of a measurement, the same from each so that their balance
/// is kept, and holds the rest to `mostBoost` dB.
void levelTargets(std::vector<Target>& targets, const TargetOptions& options, double mostBoost);

}  // namespace polebank::analysis
