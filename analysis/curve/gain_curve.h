// Gain against frequency, as a measurement gives it or an equaliser makes it.
#pragma once

#include <vector>

#include "analysis/curve/point.h"

namespace polebank::analysis {

/// Hz in x and dB in y, by rising frequency.
using GainCurve = std::vector<Point>;

/// Frequencies from `low` to `high` in equal ratios, all at 0 dB.
GainCurve flatCurve(double low, double high, double pointsPerOctave);

/// The mean of the points within `octaves` around `hertz`. Where there are too few to need one, it
/// is read off a straight line between them, on a logarithmic axis.
double levelAround(const GainCurve& curve, double hertz, double octaves);

double meanOf(const GainCurve& curve);
double rootMeanSquare(const GainCurve& curve);

/// The point that is furthest from 0 dB, either way.
Point largestOf(const GainCurve& curve);
Point highestOf(const GainCurve& curve);

}  // namespace polebank::analysis
