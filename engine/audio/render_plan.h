// Runs a plan over a stretch of frames.
#pragma once

#include <vector>

#include "engine/audio/plan.h"
#include "engine/audio/worker_pool.h"

namespace polebank {

/// What the device's channels are to play.
struct DeviceMix {
  std::vector<MonoSlice> channels;  ///< from the first frame of the stretch
  ChannelSet used;                  ///< the others are silent, whatever they hold
};

/// The frames from `first` up to `end` lie in one slice.
using RenderPlan = void (*)(const Plan& plan, Frame first, Frame end, WorkerPool& workers,
                            DeviceMix& mix);

/// Scales the mix by `volume`, holds it within full scale, scales it by `fade` and interleaves it.
/// Returns how many samples it had to clip.
using Master = int (*)(const DeviceMix& mix, int channels, Signal volume, Signal fade, int frames,
                       float* out);

RenderPlan renderPlanFor(SimdTarget target);
Master masterFor(SimdTarget target);

}  // namespace polebank
