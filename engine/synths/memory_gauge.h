#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/synths/program.h"

namespace polebank {

/// Works out, on the control thread, how much memory a new Synth's delay lines will need. That may
/// follow from its controls or from a Rand, so the UGens that lead to it are started here first.
class MemoryGauge {
 public:
  /// For the nodes that are `chosen`. The graph must outlive it.
  MemoryGauge(const UgenGraph& graph, const std::vector<bool>& chosen, int lanes);

  /// Floats for each UGen that has memory. Of `world` it only reads the control buses, and
  /// `buffers` are the control thread's. Throws a Refusal.
  std::vector<double> measure(std::span<const float> controls, std::uint32_t seed, World& world,
                              BufferTable buffers);

 private:
  const UgenGraph& graph_;
  int lanes_;
  std::vector<const UgenGraph::Node*> users_;
  std::optional<Program> sizes_;  ///< unless all are constants
};

}  // namespace polebank
