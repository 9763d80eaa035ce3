// What there is to build a patch from, as messages.
#pragma once

#include <vector>

#include "protocol/osc/message.h"

namespace polebank::protocol::watch {

/// For each unit a /unit.type, and then its /unit.input, /unit.output and /unit.setting messages.
std::vector<Message> listUnits();

/// A /preset for each.
std::vector<Message> listPresets();

}  // namespace polebank::protocol::watch
