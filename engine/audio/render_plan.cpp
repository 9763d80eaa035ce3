#include "engine/audio/render_plan.h"

#include <hwy/foreach_target.h>

#include <algorithm>

#include "engine/audio/master-inl.h"
#include "engine/audio/task_run-inl.h"
#include "engine/audio/tasks.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Stages that do not feed each other, over one stretch of frames.
class SectionRun {
 public:
  SectionRun(Scratch& scratch, RenderContext& context, std::span<const Stage* const> stages,
             Frame first, Frame end)
      : scratch_(scratch),
        context_(context),
        stages_(stages),
        first_(first),
        end_(end),
        frames_(static_cast<int>(end - first)) {}

  /// Adds what goes to the device to `mix`, from its frame `offset` on.
  void play(DeviceMix& mix, int offset) const {
    constexpr int kLeastSharedFrames = 8;
    const int threads =
        frames_ >= kLeastSharedFrames ? static_cast<int>(scratch_.schedulers.size()) : 1;
    const int tasks = dealTasks(stages_, kLanes, threads, scratch_);
    if (threads > 1 && tasks > 1) {
      for (const Stage* stage : stages_) workOutRamps(*stage);
      context_.workers.share(tasks, playTask, this);
    } else {
      for (int task = 0; task < tasks; ++task) playTask(this, task, 0);
    }

    const Sum* sums = scratch_.sums.data();
    for (const Stage* stage : stages_) {
      const auto packs = static_cast<int>(stage->voices->packs().size());
      const auto exports = static_cast<int>(stage->exports.size());
      for (int i = 0; i < exports; ++i) writeBus(sums + i, packs, stage->sums, *stage->exports[i]);
      for (int pack = 0; pack < packs; ++pack, sums += stage->sums) {
        for (int i = exports; i < stage->sums; ++i) addToMix(sums[i], i - exports, mix, offset);
      }
    }
  }

 private:
  static void playTask(const void* section, int task, int thread) {
    const auto& self = *static_cast<const SectionRun*>(section);
    const Task parts = self.scratch_.tasks[task];
    Scheduler& scheduler = *self.scratch_.schedulers[thread];
    TaskRun(self.scratch_.channels)
        .play(parts, scheduler.schedule(parts, self.first_, self.context_.wakeUps), self.first_,
              self.end_);
  }

  /// A Parameter does that when it is first read, which must not happen on two threads at once.
  void workOutRamps(const Stage& stage) const {
    if (stage.voices->packs().size() < 2) return;
    stage.voices->level().read(first_, end_);
    for (const Step& step : stage.steps) {
      for (std::size_t port = 0; port < step.inputs.size(); ++port) {
        step.node->input(port).read(first_, end_);
        for (const Tap& tap : step.inputs[port].taps) tap.depth->read(first_, end_);
        for (const BusTap& tap : step.inputs[port].busTaps) tap.depth->read(first_, end_);
      }
    }
  }

  [[nodiscard]] HWY_INLINE Vec framesOf(const Sum& sum, int frame) const {
    return hn::LoadU(kFloats, sum.samples.data() + offsetInSlice(first_) + frame);
  }

  /// The packs' sums are `apart` from each other.
  void writeBus(const Sum* sums, int packs, int apart, Bus& bus) const {
    float* samples = bus.write(first_, end_);
    bool isSteady = true;
    for (int i = 0; i < frames_; i += kLanes) {
      Vec total = zero();
      for (int pack = 0; pack < packs; ++pack) {
        if (sums[pack * apart].isUsed) total = total + framesOf(sums[pack * apart], i);
      }
      storeMono(total, samples + i);
      const Mask counts = firstLanes(frames_ - i);
      isSteady = isSteady && !any(hn::And(counts, total != splat(samples[0])));
    }
    if (isSteady) bus.markSteady(first_);
  }

  HWY_INLINE void addToMix(const Sum& sum, int channel, DeviceMix& mix, int offset) const {
    if (!sum.isUsed) return;
    float* samples = mix.channels[channel].data();
    if (!mix.used[channel]) fillMono(0, samples, kSliceFrames);
    mix.used[channel] = true;
    for (int i = 0; i < frames_; i += kLanes) {
      addMono(framesOf(sum, i), samples + offset + i, frames_ - i);
    }
  }

  Scratch& scratch_;
  RenderContext& context_;
  std::span<const Stage* const> stages_;
  Frame first_;
  Frame end_;
  int frames_;
};

void renderPlan(const Plan& plan, Frame first, Frame end, RenderContext& context, DeviceMix& mix) {
  mix.used.reset();
  for (const Section& section : plan.sections) {
    if (!section.isCycle) {
      SectionRun(*plan.scratch, context, section.stages, first, end).play(mix, 0);
      continue;
    }
    for (Frame frame = first; frame < end; ++frame) {
      for (const Stage* const& stage : section.stages) {
        SectionRun(*plan.scratch, context, {&stage, 1}, frame, frame + 1)
            .play(mix, static_cast<int>(frame - first));
      }
    }
  }
}

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

RenderPlan renderPlanFor(SimdTarget target) {
  return POLEBANK_FOR_TARGET(target, renderPlan);
}

Master masterFor(SimdTarget target) {
  return POLEBANK_FOR_TARGET(target, master);
}

}  // namespace polebank
#endif
