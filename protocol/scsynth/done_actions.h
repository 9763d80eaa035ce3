#pragma once

#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

/// Does to a Synth's neighbours what its done action asks. The Synth itself is left to the caller,
/// unless it goes with its Group.
void actOnNeighbours(Nodes& nodes, TreeNode& synth, int doneAction);

}  // namespace polebank::protocol::scsynth
