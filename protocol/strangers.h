#pragma once

#include "engine/control/patch.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// Refuses a message that is no dialect's and names no node. It may be a slip of the fingers, or
/// come from a controller that is not mapped yet.
[[noreturn]] void refuseStranger(const Message& message, const Patch& patch);

}  // namespace polebank::protocol
