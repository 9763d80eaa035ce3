// The order of one instrument's nodes, chosen so that like nodes can share lanes, with each other
// and with those of other instruments.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/control/model.h"

namespace polebank {

struct StepOrder {
  struct Entry {
    Node* node;
    Step::Role role;
    std::uint64_t kind;      ///< see Group::kind
    std::uint64_t loopKind;  ///< that of the loop it is in, or 0
    std::size_t outer;       ///< the number of its group in the instrument, or of its loop
    std::size_t group;       ///< the same for the steps of one group, in a loop too
  };

  std::vector<Entry> entries;  ///< stage by stage
  std::vector<bool> isLate;    ///< by connection: it closes a cycle within the instrument
};

/// `wanted` has the outputs of each node that are to be worked out.
StepOrder orderSteps(const Instrument& instrument, const std::vector<PortSet>& wanted);

}  // namespace polebank
