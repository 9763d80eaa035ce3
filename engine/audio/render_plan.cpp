#include "engine/audio/render_plan.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include <hwy/foreach_target.h>

#include "engine/audio/gang_run-inl.h"
#include "engine/audio/master-inl.h"
#include "engine/audio/pack_run-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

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

/// A plan over one stretch of frames.
class SectionRun {
 public:
  SectionRun(Scratch& scratch, Frame first, Frame end)
      : scratch_(scratch), first_(first), end_(end), frames_(static_cast<int>(end - first)) {}

  void playGangs(std::span<const Stage> gangs) const {
    GangRun run(scratch_.workspaces.front(), *gangs.front().voices, first_, end_);
    for (const Stage& gang : gangs) {
      startVoices(gang, 0, first_, end_);  // /main starts only where a slice does
      run.perform(gang.steps);
    }
  }

  /// Adds what goes to the device to `mix`, from its frame `offset` on.
  void playStages(std::span<const Stage> stages, WorkerPool* workers, DeviceMix& mix,
                  int offset) const {
    int tasks = 0;
    int allPacks = 0;
    for (const Stage& stage : stages) {
      const auto packs = static_cast<int>(stage.voices->packs().size());
      allPacks += packs;
      for (int i = 0; i < Task::countFor(packs); ++i) {
        MonoSlice* sums = scratch_.sums.data() + stage.firstSum + i * stage.sumsPerTask;
        scratch_.tasks[tasks++] = {&stage, i * Task::kPacks, sums, {}};
      }
    }
    if (workers != nullptr && scratch_.workspaces.size() > 1 && tasks > 1 &&
        allPacks >= Task::kPacks) {
      for (const Stage& stage : stages) workOutRamps(stage);
      workers->share(tasks, playTask, this);
    } else {
      for (int task = 0; task < tasks; ++task) playTask(this, task, 0);
    }

    const Task* next = scratch_.tasks.data();
    for (const Stage& stage : stages) {
      const std::span own(next, Task::countFor(static_cast<int>(stage.voices->packs().size())));
      next += own.size();
      for (std::size_t i = 0; i < stage.exports.size(); ++i) {
        writeBus(own, i, *stage.exports[i].bus);
      }
      for (const Task& task : own) addToMix(task, mix, offset);
    }
  }

 private:
  /// A Parameter does that when it is first read, which must not happen on two threads at once.
  void workOutRamps(const Stage& stage) const {
    if (stage.voices->packs().empty()) return;
    stage.voices->level().read(first_, end_);
    for (const Step& step : stage.steps) {
      for (const PlannedInput& input : step.inputs) {
        input.value->read(first_, end_);
        for (const Tap& tap : input.taps) tap.depth->read(first_, end_);
        for (const BusTap& tap : input.busTaps) tap.depth->read(first_, end_);
      }
    }
  }

  static void playTask(const void* section, int task, int thread) {
    const auto& self = *static_cast<const SectionRun*>(section);
    self.play(self.scratch_.tasks[task], self.scratch_.workspaces[thread]);
  }

  void play(Task& task, Workspace& workspace) const {
    const Stage& stage = *task.stage;
    for (const Export& each : stage.exports) clear(workspace.first.buffers[each.sum]);
    const int endPack =
        std::min(task.firstPack + Task::kPacks, static_cast<int>(stage.voices->packs().size()));
    for (int pack = task.firstPack; pack < endPack; pack += 2) {
      const Frame cut = startVoices(stage, pack, first_, end_);
      const bool isPair = pack + 1 < endPack;
      const Frame otherCut = isPair ? startVoices(stage, pack + 1, first_, end_) : first_;
      if (cut == end_ && otherCut == end_) {
        PackRun one(scratch_, workspace, workspace.first, *stage.voices, pack, first_, end_);
        PackRun other(scratch_, workspace, workspace.second, *stage.voices, pack + 1, first_, end_);
        one.performWith(other, stage.steps);
        continue;
      }
      playPack(stage, pack, cut, workspace);
      if (isPair) playPack(stage, pack + 1, otherCut, workspace);
    }

    MonoSlice* sum = task.sums;
    for (const Export& each : stage.exports) addUpLanes(workspace.first.buffers[each.sum], *sum++);
    task.usedChannels = std::exchange(workspace.usedChannels, {});
    for (int channel = 0; channel < scratch_.channels; ++channel) {
      if (!task.usedChannels[channel]) continue;
      addUpLanes(workspace.channels[channel], sum[channel]);
      clear(workspace.channels[channel]);
    }
  }

  /// A new note is the only event that cuts a slice, and only for the pack that it lands in.
  void playPack(const Stage& stage, int pack, Frame cut, Workspace& workspace) const {
    for (Frame frame = first_; frame < end_;) {
      PackRun(scratch_, workspace, workspace.first, *stage.voices, pack, frame, cut)
          .perform(stage.steps);
      frame = cut;
      if (frame < end_) cut = startVoices(stage, pack, frame, end_);
    }
  }

  HWY_INLINE void clear(float* slice) const {
    float* rows = slice + offsetInSlice(first_) * kLanes;
    const int frames = frames_;
#pragma GCC unroll 4
    for (int i = 0; i < frames; ++i) store(zero(), rows, i);
  }

  /// Both are laid out by a frame's place in the slice.
  void addUpLanes(const float* slice, MonoSlice& sum) const {
    const int first = offsetInSlice(first_);
    for (int frame = first - first % int{kLanes}; frame < first + frames_; frame += kLanes) {
      Square square;
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) square[i] = load(slice, frame + i);
      storeMono(sumEach(square), sum.data() + frame);
    }
  }

  [[nodiscard]] HWY_INLINE Vec framesOf(const MonoSlice& sum, int frame) const {
    return hn::LoadU(kFloats, sum.data() + offsetInSlice(first_) + frame);
  }

  void writeBus(std::span<const Task> tasks, std::size_t index, Bus& bus) const {
    float* samples = bus.write(first_, end_, false);
    bool isSteady = true;
    for (int i = 0; i < frames_; i += kLanes) {
      Vec total = zero();
      for (const Task& task : tasks) total = total + framesOf(task.sums[index], i);
      storeMono(total, samples + i);
      const Mask counts = hn::FirstN(kFloats, static_cast<std::size_t>(frames_ - i));
      isSteady = isSteady && !any(hn::And(counts, total != splat(samples[0])));
    }
    std::ignore = bus.write(first_, end_, isSteady);
  }

  void addToMix(const Task& task, DeviceMix& mix, int offset) const {
    for (int channel = 0; channel < scratch_.channels; ++channel) {
      if (!task.usedChannels[channel]) continue;
      if (!mix.used[channel]) mix.channels[channel].fill(0);
      mix.used[channel] = true;
      const MonoSlice& sum = task.sums[task.stage->exports.size() + channel];
      float* samples = mix.channels[channel].data() + offset;
      for (int i = 0; i < frames_; i += kLanes) {
        const Mask counts = hn::FirstN(kFloats, static_cast<std::size_t>(frames_ - i));
        storeMono(hn::LoadU(kFloats, samples + i) + hn::IfThenElseZero(counts, framesOf(sum, i)),
                  samples + i);
      }
    }
  }

  Scratch& scratch_;
  Frame first_;
  Frame end_;
  int frames_;
};

void renderPlan(const Plan& plan, Frame first, Frame end, WorkerPool& workers, DeviceMix& mix) {
  mix.used.reset();
  for (const auto& [kind, stages] : plan.sections) {
    const SectionRun whole(*plan.scratch, first, end);
    if (kind == Section::Kind::kIndependent) whole.playStages(stages, &workers, mix, 0);
    if (kind == Section::Kind::kGangs) whole.playGangs(stages);
    if (kind != Section::Kind::kCycle) continue;
    for (Frame frame = first; frame < end; ++frame) {
      const SectionRun moment(*plan.scratch, frame, frame + 1);
      for (const Stage& stage : stages) {
        moment.playStages({&stage, 1}, nullptr, mix, static_cast<int>(frame - first));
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
