// Two ways to draw the paths of a polynomial's roots as a parameter moves (Stilson 2006, A.3).
#pragma once

#include <functional>

#include "analysis/locus/equation.h"
#include "analysis/locus/plane.h"

namespace polebank::analysis {

/// The polynomial at each point of a sweep, from 0 to 1.
using Sweep = std::function<Polynomial(double)>;

/// Pole tracking: solves for the roots along the sweep, in smaller steps wherever they move fast.
/// Gives each root's path in turn, with a point that is not finite after it.
std::vector<Point> trackRoots(const Sweep& sweep, const Plane& plane);

/// Taubin's method: solves for k at points of the chart, and closes in on those where it is real
/// and between `from` and `to`. Gives a point for each pixel that the locus crosses.
std::vector<Point> shadeLocus(const Equation& equation, double from, double to, const Plane& plane);

/// The same for a sweep that is no polynomial in its parameter, as short stretches that are.
std::vector<Point> shadeLocus(const Sweep& sweep, const Plane& plane);

}  // namespace polebank::analysis
