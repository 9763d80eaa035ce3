#pragma once

#include <vector>

#include "engine/control/patch.h"

namespace polebank::protocol {

/// The instruments whose voices stay in use for good: they listen to the gate, so the engine leaves
/// the ending to them, and yet some sound gets out whatever the gate does. It judges by the graph
/// alone, and where it cannot be sure it takes a sound to die away.
std::vector<const Instrument*> instrumentsWithEndlessNotes(const Patch& patch);

}  // namespace polebank::protocol
