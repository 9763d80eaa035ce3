#pragma once

#include "protocol/pole/score.h"
#include "protocol/pole/warning.h"

namespace polebank::server {

/// The SynthDefs that scsynth loads as it starts: those under the folders of SC_SYNTHDEF_PATH, or
/// else under the user's synthdefs folder. A file that cannot be read is only a warning.
protocol::Score readStoredSynthDefs(const protocol::Warn& warn);

}  // namespace polebank::server
