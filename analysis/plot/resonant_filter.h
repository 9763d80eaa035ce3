// Where a unit's poles are, from the curves and constants that its kernel runs.
#pragma once

#include <algorithm>
#include <functional>

#include "analysis/plot/typed_unit.h"
#include "engine/dsp/polynomial.h"

namespace polebank::analysis {

/// One of a filter's two controls.
struct Control {
  std::string_view name;
  double low;
  double high;
  std::vector<double> shown;  ///< the value that was typed, or else a spread
  double edge =
      1e30;  ///< a value beyond `high` that the filter is as touchy about as it is about 0

  /// From `low` at 0 to `high` at 1, in steps that shrink towards 0 and towards `edge`.
  [[nodiscard]] double at(double fraction) const {
    const double odds =
        std::pow(low / (edge - low), 1 - fraction) * std::pow(high / (edge - high), fraction);
    return std::clamp(edge * odds / (1 + odds), low, high);
  }
};

struct ResonantFilter {
  Control tuning;
  Control resonance;

  /// Its roots are the poles less 1. Polynomials in z lose the poles of a low cutoff to rounding.
  std::function<Polynomial(double hertz, double resonance)> characteristic;
};

/// Throws a Refusal for a unit that has no resonance.
ResonantFilter resonantFilter(const TypedUnit& unit);

}  // namespace polebank::analysis
