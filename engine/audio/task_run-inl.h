// Plays the parts of one task over some frames of a slice.
#if defined(POLEBANK_AUDIO_TASK_RUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_TASK_RUN_INL_H
#undef POLEBANK_AUDIO_TASK_RUN_INL_H
#else
#define POLEBANK_AUDIO_TASK_RUN_INL_H
#endif

#include <algorithm>

#include "engine/audio/batch_run-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class TaskRun {
 public:
  HWY_INLINE explicit TaskRun(int channels) : channels_(channels) {}

  /// A new note is the only event that cuts a slice, and only for the task that it lands in.
  void play(Task task, std::span<Batch> batches, Frame first, Frame end) {
    for (const Part& part : task) {
      for (Sum& sum : std::span(part.sums, part.stage->sums)) sum.isUsed = false;
    }
    while (first < end) {
      Frame cut = end;
      for (const Part& part : task) cut = startVoices(part, first, cut);
      playWindow(batches, {.first = first,
                           .frames = static_cast<int>(cut - first),
                           .offset = 0,
                           .time = static_cast<float>(first - lastReview(first))});
      first = cut;
    }
  }

 private:
  /// Gives the voices that start at `frame` a clean state, and returns the frame of the next start.
  HWY_INLINE static Frame startVoices(const Part& part, Frame frame, Frame end) {
    const Frame origin = lastReview(frame);
    const Vec startsAt = load(part.voices->startsAt.data());
    if (!any(hn::And(startsAt >= splat(static_cast<float>(frame - origin)),
                     startsAt < splat(static_cast<float>(end - origin))))) {
      return end;
    }
    for (int lane = 0; lane < part.voices->count; ++lane) {
      const Frame start = origin + static_cast<Frame>(part.voices->startsAt[lane]);
      if (start > frame) end = std::min(end, start);
      if (start != frame) continue;
      const int voice = part.pack * int{kLanes} + lane;
      for (const Step& step : part.stage->steps) step.node->state().clear(voice);
    }
    return end;
  }

  void playWindow(std::span<Batch> batches, const Window& window) {
    for (Batch *batch = batches.data(), *end = batch + batches.size(); batch != end;) {
      if (batch->loopSize > 0) {
        playLoop({batch, static_cast<std::size_t>(batch->loopSize)}, window);
        batch += batch->loopSize;
        continue;
      }
      for (const Batch* next = process<false>(batch, window); batch != next; ++batch) {
        deliver(*batch, window, channels_);
      }
    }
  }

  /// One batch, or a pair. Returns the next.
  template <bool kIsInLoop>
  HWY_INLINE Batch* process(Batch* batch, const Window& window) {
    Run& run = prepareRun<kIsInLoop>(*batch, window, states_[0]);
    if (batch->pairsWithNext) {
      batch->kernel->processTwo(run, prepareRun<kIsInLoop>(batch[1], window, states_[1]));
      finishRun<kIsInLoop>(batch[1], states_[1]);
    } else if (kIsInLoop && batch->step().role == Step::Role::kAbsorb) {
      batch->kernel->absorb(run);
    } else {
      batch->kernel->process(run);
    }
    finishRun<kIsInLoop>(*batch, states_[0]);
    return batch + (batch->pairsWithNext ? 2 : 1);
  }

  /// A loop goes round as many frames at a time as its shortest delay allows, or else one.
  HWY_NOINLINE void playLoop(std::span<Batch> batches, const Window& whole) {
    for (const Batch& batch : batches) openForLoop(batch);
    const int stride = lookaheadOf(batches, whole);
    for (int offset = 0; offset < whole.frames; offset += stride) {
      const Window window{.first = whole.first + offset,
                          .frames = std::min(stride, whole.frames - offset),
                          .offset = offset,
                          .time = whole.time + static_cast<float>(offset)};
      for (Batch* batch = batches.data(); batch != batches.data() + batches.size();) {
        batch = process<true>(batch, window);
      }
    }
    for (Batch& batch : batches) {
      if (batch.step().feedsDevice) gatherInputs(batch, whole);
      deliver(batch, whole, channels_);
    }
  }

  HWY_INLINE static int lookaheadOf(std::span<Batch> batches, const Window& whole) {
    int frames = kSliceFrames + 1;
    for (Batch& batch : batches) {
      if (batch.step().role != Step::Role::kEmit) continue;
      gatherInputs(batch, whole);
      frames = std::min(frames, batch.kernel->lookahead(batch.run));
    }
    return frames > kSliceFrames ? 1 : frames;
  }

  std::array<SharedState, 2> states_;
  int channels_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
