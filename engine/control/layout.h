// The order in which instruments run. It looks inside one only if a signal that leaves it comes
// back, as when /main modulates an instrument and also holds its reverb.
#pragma once

#include <vector>

#include "engine/control/patch.h"

namespace polebank {

struct Layout {
  struct StageId {
    std::size_t instrument;  ///< its index
    std::size_t stage;
  };
  struct Section {
    std::vector<StageId> stages;
    bool isCycle = false;
  };

  std::vector<Staging> stagings;  ///< by instrument
  std::vector<Section> sections;
};

Layout layOut(const Patch& patch);

}  // namespace polebank
