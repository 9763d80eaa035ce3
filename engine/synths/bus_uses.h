#pragma once

#include <vector>

#include "engine/synths/ugen_graph.h"

namespace polebank {

/// Buses or a buffer that every Synth of a SynthDef reads or writes.
struct BusUse {
  static constexpr int kNoControl = -1;

  BusAccess::Space space;
  BusAccess::Kind kind;
  int count;

  // The first one's number is `offset`, plus the value of `control`. One that takes more working
  // out than that is not known, and might be any.
  bool isKnown = true;
  int control = kNoControl;
  float offset = 0;
};

/// Those of the nodes that are `chosen`.
std::vector<BusUse> findBusUses(const UgenGraph& graph, const std::vector<bool>& chosen,
                                const Format& format);

}  // namespace polebank
