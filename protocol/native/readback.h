// The patch, said back in the language that made it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// "PATH VALUE" for an input, a control or a setting, or for each input that a pattern matches. An
/// input's value is its own, without its connections, at the controller's frame.
std::vector<Message> readValues(std::string_view address, const Controller& controller);

/// A .pole file that builds the patch as it will be once its ramps and fades are over.
std::string dumpPatch(const Patch& patch);

}  // namespace polebank::protocol
