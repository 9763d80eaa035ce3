// The patch, said back in the language that made it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/control/controller.h"
#include "protocol/osc/message.h"

namespace polebank::protocol {

/// Whether it has not been freed, and so is one of the parts that a client is told of.
bool isInPatch(const Instrument& instrument);
bool isInPatch(const Node& node);

/// A node's setting, as /new would take it.
Argument readSetting(const Node& node, std::size_t index);

/// "PATH VALUE" for an input, a control or a setting, or for each input that a pattern matches. An
/// input's value is its own, without its connections, at the controller's frame.
std::vector<Message> readValues(std::string_view address, const Controller& controller);

/// A .pole file that builds the patch as it will be once its ramps and fades are over.
std::string dumpPatch(const Patch& patch);

}  // namespace polebank::protocol
