#pragma once

#include <vector>

#include "engine/synths/bus_uses.h"
#include "engine/synths/memory_gauge.h"
#include "engine/synths/program.h"

namespace polebank {

/// All that follows from a SynthDef and a format.
struct CompiledDef {
  /// Throws a Refusal. See Program for `audioRows`.
  CompiledDef(const SynthDef& def, const Format& format, float* audioRows);

  struct Control {
    bool isFixed = false;   ///< at scalar rate, so only its first value counts
    bool namesBus = false;  ///< so a change to it may change the order of Synths
  };

  UgenGraph graph;
  std::vector<bool> isNeeded;  ///< for each node, whether it has an effect or leads to one
  Program program;
  MemoryGauge gauge;
  std::vector<BusUse> busUses;
  std::vector<Control> controls;

  /// Whether its sound can be put off until the very frame of its start. An effect's cannot, since
  /// it would be late beside what passes it by, unless it asks for that with OffsetOut.
  bool startsExactly = true;
};

}  // namespace polebank
