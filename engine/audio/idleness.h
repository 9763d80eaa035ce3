#pragma once

#include "engine/audio/plan.h"

namespace polebank {

/// Whether `plan` can give nothing but silence until the next order, with no state that moves on
/// meanwhile, so that it need not be played. That is how a server spends most of its life.
bool isIdle(const Plan& plan, Frame now) noexcept;

}  // namespace polebank
