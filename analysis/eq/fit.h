// Fits a bank of equaliser sections to a curve, in decibels (Stilson 2006, sections F.3 and F.4).
#pragma once

#include "analysis/formats/curve_table.h"
#include "engine/dsp/eq_design.h"

namespace polebank::analysis {

struct Equaliser {
  int rate;
  double level = 0;  ///< dB, of a plain gain
  std::vector<eq::Section> sections = {};

  [[nodiscard]] double decibelsAt(double hertz) const;

  /// What `target` still asks for.
  [[nodiscard]] GainCurve shortfall(const GainCurve& target) const;
};

double rootMeanSquare(const GainCurve& curve);
Point largestOf(const GainCurve& curve);

/// Section F.3: the level and the gains, by least squares, with the sections where they are.
void fitGains(Equaliser& equaliser, const GainCurve& target);

/// Moves frequencies and widths too, downhill, by Levenberg and Marquardt's method. The thesis
/// stops short of this.
void refine(Equaliser& equaliser, const GainCurve& target);

struct FitOptions {
  std::string algorithm = "greedy";  ///< or extrema
  int sections = 8;                  ///< at most
  double tolerance = 0.2;            ///< dB that are not worth a section
  bool refines = true;
};

/// `target` must be in equal ratios of frequency, which weighs every octave alike.
Equaliser fitEqualiser(const GainCurve& target, const FitOptions& options, int rate);

}  // namespace polebank::analysis
