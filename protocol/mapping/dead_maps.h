#pragma once

#include <optional>
#include <string>

#include "engine/control/patch.h"
#include "protocol/mapping/request.h"

namespace polebank::protocol::mapping {

/// Why a map that has been accepted can never do what it was written for, if that can be seen
/// already. It is not refused, since files that hold such maps have always played.
std::optional<std::string> whyItCannotAct(const Map& map, const Patch& patch);

}  // namespace polebank::protocol::mapping
