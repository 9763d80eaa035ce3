#pragma once

#include "engine/ugens/news.h"
#include "protocol/native/host.h"
#include "protocol/scsynth/nodes.h"

namespace polebank::protocol::scsynth {

/// Follows up on what a Synth has said: in the tree, in the log, or to the clients by `notify`.
void followUp(const SynthNews& news, Nodes& nodes, Host& host, const Nodes::Announce& notify);

}  // namespace polebank::protocol::scsynth
