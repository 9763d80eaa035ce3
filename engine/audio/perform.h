#pragma once

#include "engine/audio/device_mix.h"
#include "engine/audio/plan.h"

namespace polebank {

/// Audio thread. Runs `plan` over the frames from `first` up to `end`, which lie in one slice, and
/// writes them to `out` with `mix.channels` interleaved.
using Perform = void (*)(const Plan& plan, Frame first, Frame end, DeviceMix& mix, float* out);

Perform performerFor(SimdTarget target);

}  // namespace polebank
