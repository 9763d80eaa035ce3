#pragma once

#include <string>
#include <vector>

#include "engine/control/patch.h"

namespace polebank::clients {

/// The words that could finish the last word of `line`. A path is completed one part at a time, and
/// ends in '/' if more must follow.
std::vector<std::string> complete(const std::string& line, const Patch& patch);

}  // namespace polebank::clients
