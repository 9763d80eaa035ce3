// Runs a plan over a stretch of frames.
#pragma once

#include <bitset>
#include <vector>

#include "engine/audio/plan.h"
#include "engine/audio/worker_pool.h"

namespace polebank {

/// What the device's channels are to play.
struct DeviceMix {
  std::vector<MonoSlice> channels;         ///< from the first frame of the stretch
  std::bitset<limits::kMaxChannels> used;  ///< the others are silent, whatever they hold
};

/// What the renderer keeps for all the plans that it runs.
struct RenderContext {
  WorkerPool workers;
  std::uint64_t wakeUps = 0;  ///< changes to parameters that had settled, which end all schedules
};

/// The frames from `first` up to `end` lie in one slice.
using RenderPlan = void (*)(const Plan& plan, Frame first, Frame end, RenderContext& context,
                            DeviceMix& mix);

/// Scales the mix by `volume`, holds it within full scale, scales it by `fade` and interleaves it.
/// Returns how many samples it had to clip.
using Master = int (*)(const DeviceMix& mix, int channels, Signal volume, Signal fade, int frames,
                       float* out);

RenderPlan renderPlanFor(SimdTarget target);
Master masterFor(SimdTarget target);

}  // namespace polebank
