#pragma once

#include <memory>

#include "engine/audio/plan.h"
#include "engine/control/patch.h"

namespace polebank {

/// Turns a patch into a plan. `scratch` is the last plan's, and is used again if it is big enough.
std::unique_ptr<Plan> compile(const Patch& patch, const Format& format,
                              std::shared_ptr<Scratch> scratch);

}  // namespace polebank
