// `plot response`, `plot q` and `plot locus`.
#pragma once

#include <optional>

#include "analysis/chart/chart.h"
#include "analysis/plot/typed_unit.h"

namespace polebank::analysis {

struct ResponseRequest : UnitRequest {
  std::vector<std::string> ports;  ///< the outputs to draw; else the first
  bool hasPhase = false;
  double floorDb = -60;
};

/// Gain against frequency, from the impulse response of the unit as the engine plays it.
Figure responseFigure(const ResponseRequest& request);

/// The Q of the dominant poles against their frequency as the cutoff is swept, as in Stilson's
/// figure 3.75.
Figure qFigure(const UnitRequest& request);

struct LocusRequest : UnitRequest {
  std::string equation;  ///< in place of a unit
  double from = 0;       ///< the range of its k
  double to = 1e6;
  std::string sweep = "resonance";  ///< or tuning
  std::string method = "track";     ///< or taubin
  std::string axes = "plane";       ///< or q
  std::optional<double> reach;      ///< how far from the origin the chart goes
};

Figure locusFigure(const LocusRequest& request);

}  // namespace polebank::analysis
