#pragma once

#include <vector>

#include "engine/control/patch.h"

namespace polebank {

/// The depths and values by which /main makes sound of its own, with no note. Once they are zero
/// only the tails of its filters and delays are left, and what modulates those goes on.
std::vector<Parameter*> findDrones(const Patch& patch);

}  // namespace polebank
