// The sounds that a plot is drawn from.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/plot/sound_plots.h"

namespace polebank::analysis {

struct Clip {
  std::string name;
  int rate;
  std::vector<double> samples;
  double fundamental;  ///< Hz, or 0 if the unit has none
};

/// Plays each unit of the request through the engine, and reads each of its recordings, for
/// `frames` frames.
std::vector<Clip> gatherClips(const SoundRequest& request, Frame frames,
                              const std::optional<SweepRequest>& sweep);

}  // namespace polebank::analysis
