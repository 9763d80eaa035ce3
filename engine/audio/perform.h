// Runs a plan over a stretch of frames.
#pragma once

#include <vector>

#include "engine/audio/crew.h"
#include "engine/audio/plan.h"

namespace polebank {

/// What the device's channels are to play.
struct DeviceMix {
  std::vector<MonoSlice> channels;  ///< from the first frame of the stretch
  ChannelSet used;                  ///< the others are silent, whatever they hold
};

/// The frames from `first` up to `end` lie in one slice.
using Perform = void (*)(const Plan& plan, Frame first, Frame end, Crew& crew, DeviceMix& mix);

Perform performerFor(SimdTarget target);

}  // namespace polebank
