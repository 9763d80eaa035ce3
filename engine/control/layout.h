// Cuts a patch into stages, in an order in which they can run.
#pragma once

#include <vector>

#include "engine/audio/plan.h"
#include "engine/control/patch.h"

namespace polebank {

struct Layout {
  struct Group {
    Section::Kind kind;
    std::size_t first;  ///< its place in `nodes`
    std::size_t count;
    bool startsCycle;
  };

  std::vector<Node*> nodes;
  std::vector<Group> stages;
  std::vector<bool> isLate;  ///< for each connection: whether it closes a cycle
};

/// A gang gets at most `lanes` nodes.
Layout layOut(const Patch& patch, int lanes);

}  // namespace polebank
