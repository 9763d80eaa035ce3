#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/format.h"
#include "engine/synths/synth_def.h"

namespace polebank {

/// A SynthDef that is known to run, with a Ugen for each of its nodes. It has nodes of its own for
/// the ramps that take control-rate signals to audio rate.
struct UgenGraph {
  using Source = SynthDef::Source;

  struct Node : SynthDef::Node {
    std::unique_ptr<const Ugen> ugen;
  };

  /// Throws a Refusal, which names the UGens that are missing or the first that is amiss.
  UgenGraph(const SynthDef& def, const Format& format);

  /// For each node, whether it is one of `roots` or they depend on it.
  [[nodiscard]] std::vector<bool> withSources(std::vector<bool> roots) const;

  std::vector<float> constants;
  std::vector<Node> nodes;
};

}  // namespace polebank
