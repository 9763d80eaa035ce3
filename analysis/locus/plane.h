// The complex plane on a chart: as it is, or warped so that the axes are frequency and Q.
#pragma once

#include <cstdint>

#include "analysis/chart/chart.h"
#include "engine/dsp/polynomial.h"

namespace polebank::analysis {

struct Plane {
  enum class Variable : std::uint8_t { kS, kZ, kZLessOne };

  Variable variable;
  bool isWarped;
  int rate;
  Axis x;
  Axis y;

  static Plane plain(Variable variable, double reach);
  /// In the s plane, the frequency is in radians a second, up to `reach`.
  static Plane warped(Variable variable, int rate, double reach = 0);

  /// On warped axes, not finite unless the root rings, decays, and is the upper one of its pair.
  [[nodiscard]] Point pointOf(Complex root) const;
  [[nodiscard]] Complex rootAt(Point point) const;

  /// Between the chart's units and fractions of its axes.
  [[nodiscard]] Point toFractions(Point point) const;
  [[nodiscard]] Point fromFractions(Point fractions) const;

  /// An empty chart, with the edge of stability drawn in.
  [[nodiscard]] Chart chart(const std::string& title) const;
};

}  // namespace polebank::analysis
