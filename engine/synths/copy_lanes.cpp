#include "engine/synths/copy_lanes.h"

#include <hwy/foreach_target.h>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

void copyLanes(const float* from, float* to, int rows, LaneSet lanes) {
  const Mask mask = maskOf(lanes);
  for (int i = 0; i < rows; ++i) store(hn::IfThenElse(mask, load(from, i), load(to, i)), to, i);
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

CopyLanes copyLanesFor(SimdTarget target) {
  return POLEBANK_FOR_TARGET(target, copyLanes);
}

}  // namespace polebank
#endif
