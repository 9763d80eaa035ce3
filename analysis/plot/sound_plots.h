// `plot spectrum` and `plot sweep`: pictures of what a unit really plays.
#pragma once

#include <string>
#include <vector>

#include "analysis/chart/chart.h"
#include "analysis/plot/typed_unit.h"

namespace polebank::analysis {

struct SoundRequest {
  UnitRequest units;
  std::vector<std::string> wavs = {};  ///< a further chart for each of these recordings
  double floorDb = -160;
};

struct SweepRequest {
  std::string input = "freq";
  double from = 200;
  double to = 20'000;
  double seconds = 4;
};

/// The spectrum of a steady tone, with its worst alias in the title.
Figure spectrumFigure(const SoundRequest& request);

/// A spectrogram, while one input is ramped.
Figure sweepFigure(const SoundRequest& request, const SweepRequest& sweep);

}  // namespace polebank::analysis
