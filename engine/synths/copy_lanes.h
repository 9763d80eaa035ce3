#pragma once

#include "engine/simd/target.h"
#include "engine/ugens/synth_lanes.h"

namespace polebank {

/// Copies only `lanes` of so many rows.
using CopyLanes = void (*)(const float* from, float* to, int rows, LaneSet lanes);

CopyLanes copyLanesFor(SimdTarget target);

}  // namespace polebank
