#include "engine/audio/perform.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/audio/perform.cpp"
#include <hwy/foreach_target.h>

#include "engine/audio/pack_run-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Adds up the lanes of each row, and leaves the rows at zero for the next sum.
void collapse(float* slice, Frame first, int frames, float* out, std::ptrdiff_t stride) {
  float* rows = slice + offsetInSlice(first) * kLanes;
  for (int i = 0; i < frames; ++i) {
    out[i * stride] = hn::GetLane(hn::SumOfLanes(kFloats, load(rows, i)));
    store(zero(), rows, i);
  }
}

/// Gives the voices that start at `frame` a clean state, and returns the frame of the next start.
Frame startVoices(const Stage& stage, int pack, Frame frame, Frame end) {
  const VoicePack& voices = stage.voices->packs()[pack];
  const Frame origin = lastReview(frame);
  const auto now = static_cast<float>(frame - origin);
  const Vec startsAt = load(voices.startsAt.data());
  if (!any(hn::And(startsAt >= splat(now), startsAt < splat(static_cast<float>(end - origin))))) {
    return end;
  }
  for (int lane = 0; lane < voices.count; ++lane) {
    const Frame start = origin + static_cast<Frame>(voices.startsAt[lane]);
    if (start > frame) end = std::min(end, start);
    if (start != frame) continue;
    for (const Step& step : stage.steps) step.node->state().clear(pack * int{kLanes} + lane);
  }
  return end;
}

void performStage(const Stage& stage, Frame first, Frame end, Scratch& scratch, DeviceMix& mix) {
  const auto frames = static_cast<int>(end - first);
  for (const Export& each : stage.exports) {
    std::fill_n(scratch.rows(each.sum) + offsetInSlice(first) * kLanes, frames * kLanes, 0.0F);
  }
  for (int pack = 0; pack < std::ssize(stage.voices->packs()); ++pack) {
    // A new note is the only event that cuts a slice, and only for the pack that it lands in.
    for (Frame frame = first; frame < end;) {
      const Frame next = startVoices(stage, pack, frame, end);
      PackRun run(scratch, mix, *stage.voices, pack, frame, next);
      for (const Step& step : stage.steps) run.perform(step);
      frame = next;
    }
  }
  for (const Export& each : stage.exports) {
    std::array<float, kSliceFrames> samples;
    collapse(scratch.rows(each.sum), first, frames, samples.data(), 1);
    each.bus->write(first, std::span(samples).first(frames));
  }
}

void perform(const Plan& plan, Frame first, Frame end, DeviceMix& mix, float* out) {
  for (const Section& section : plan.sections) {
    const Frame length = section.isCycle ? 1 : end - first;
    for (Frame frame = first; frame < end; frame += length) {
      for (const Stage& stage : section.stages) {
        performStage(stage, frame, frame + length, *plan.scratch, mix);
      }
    }
  }
  const auto frames = static_cast<int>(end - first);
  std::fill_n(out, frames * mix.channels, 0.0F);
  for (int channel = 0; channel < mix.channels; ++channel) {
    if (mix.used[channel]) {
      collapse(mix.channel(channel), first, frames, out + channel, mix.channels);
    }
  }
  mix.used.reset();
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

Perform performerFor(SimdTarget target) {
  return POLEBANK_FOR_TARGET(target, perform);
}

}  // namespace polebank
#endif
