// Fits a bank of equaliser sections to a curve, in decibels (Stilson 2006, sections F.3 and F.4).
#pragma once

#include <string>
#include <vector>

#include "analysis/curve/gain_curve.h"
#include "engine/dsp/eq_design.h"

namespace polebank::analysis {

struct Equaliser {
  int rate;
  double level = 0;  ///< dB, of a plain gain
  std::vector<eq::Section> sections = {};

  [[nodiscard]] double decibelsAt(double hertz) const;

  /// What `target` still asks for.
  [[nodiscard]] GainCurve shortfall(const GainCurve& target) const;

  /// The response at all frequencies up to half the rate, and at the centre of each section.
  [[nodiscard]] GainCurve response(double pointsPerOctave) const;
};

/// Section F.3: the level and the gains, by least squares, with the sections where they are.
void fitGains(Equaliser& equaliser, const GainCurve& target);

/// Moves frequencies and widths too, downhill, by Levenberg and Marquardt's method. The thesis
/// stops short of this. A boost past `mostBoost` dB counts as a large error, beyond the target's
/// ends too.
void refine(Equaliser& equaliser, const GainCurve& target, double mostBoost);

struct FitOptions {
  std::string algorithm = "greedy";  ///< or extrema
  int sections = 8;                  ///< at most
  double tolerance = 0.2;            ///< dB that are not worth a section
  bool refines = true;
  double mostBoost = 12;  ///< dB, at any frequency
};

/// `target` must be in equal ratios of frequency, which weighs every octave alike.
Equaliser fitEqualiser(const GainCurve& target, const FitOptions& options, int rate);

}  // namespace polebank::analysis
