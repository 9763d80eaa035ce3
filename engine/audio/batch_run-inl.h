// What is done for a batch before and after its kernel runs.
#if defined(POLEBANK_AUDIO_BATCH_RUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_BATCH_RUN_INL_H
#undef POLEBANK_AUDIO_BATCH_RUN_INL_H
#else
#define POLEBANK_AUDIO_BATCH_RUN_INL_H
#endif

#include "engine/audio/inputs-inl.h"
#include "engine/audio/sends-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// The state of a batch that has several members. It stays with their nodes between runs, so lanes
/// can be dealt out anew at any time, and an edit loses none.
class SharedState {
 public:
  HWY_NOINLINE void gather(Batch& batch) {
    batch.run.state = rows_.data();
    count_ = 0;
    gatherUpTo(batch.kernel->usualRows(), batch);
    gatherUpTo(batch.kernel->rowsNeededFor(batch.run), batch);
  }

  HWY_NOINLINE void scatter(const Batch& batch) const {
    const int count = count_;
    for (std::size_t m = 0; m < batch.members.size(); ++m) {
      const Ints places = SegmentLanes::placesOf(batch.segments[m]);
      float* const own = batch.members[m].state;
      for (int row = 0; row < count; ++row)
        store(shuffle(load(rows_.data(), row), places), own, row);
    }
  }

 private:
  HWY_INLINE void gatherUpTo(int end, const Batch& batch) {
    const int first = count_;
    if (end <= first) return;
    float* const rows = rows_.data();
    const float* own = batch.members[0].state;
    for (std::size_t m = 1; m < batch.members.size(); ++m, own = rows) {
      const SegmentLanes lanes(batch.segments[m]);
      const float* const next = batch.members[m].state;
      for (int row = first; row < end; ++row)
        store(lanes.insert(load(next, row), load(own, row)), rows, row);
    }
    count_ = end;
  }

  alignas(kVectorAlignment) std::array<float, kMostSharedRows * kLanes> rows_;
  int count_ = 0;
};

HWY_INLINE bool sharesState(const Batch& batch) {
  return batch.members.size() > 1 && batch.stateRows > 0;
}

template <bool kIsInLoop>
HWY_INLINE Run& prepareRun(Batch& batch, const Window& window, SharedState& shared) {
  gatherInputs(batch, window);
  for (const int port : BitsIn{batch.wanted}) {
    Output& output = batch.run.out[port];
    output.steady = false;
    if constexpr (kIsInLoop) output.rows = batch.outputs[port]->rows + window.offset * kLanes;
  }
  batch.run.state = batch.members.front().state;
  if (sharesState(batch)) shared.gather(batch);
  return batch.run;
}

/// A loop's signals are never steady, since one may start to move when it next comes round.
template <bool kIsInLoop>
HWY_INLINE void finishRun(Batch& batch, const SharedState& shared) {
  if (sharesState(batch)) shared.scatter(batch);
  Run& run = batch.run;
  for (const int port : BitsIn{batch.wanted}) {
    Output& output = run.out[port];
    if (output.isCopy && (kIsInLoop || contains(batch.read, port))) {
      const Signal first{run.out[0].rows, run.out[0].steady ? 0 : kLanes};
      output.steady = map(output.rows, run.frames, [](Vec row) { return row; }, first).steady();
      output.isCopy = false;
    }
    if constexpr (kIsInLoop) {
      for (int i = 1; output.steady && i < run.frames; ++i)
        store(load(output.rows), output.rows, i);
    } else {
      batch.outputs[port]->stride = output.steady ? 0 : kLanes;
    }
  }
}

HWY_INLINE float* lastOutputOf(const Batch& batch, std::size_t member, int port) {
  return batch.members[member].state + (batch.stateRows + port) * kLanes;
}

/// For late taps: puts the last frame of each output in the row before its buffer's first.
HWY_INLINE void openForLoop(const Batch& batch) {
  for (const int port : BitsIn{batch.wanted}) {
    const Vec row = gatherRow(batch.run.segments, [&](const Segment& segment) {
      return load(lastOutputOf(batch, &segment - batch.segments, port));
    });
    store(row, batch.outputs[port]->rows, -1);
    batch.outputs[port]->stride = kLanes;
  }
}

inline HWY_NOINLINE void markBroken(const Batch& batch, int port, const Mask& lanes) {
  for (std::size_t m = 0; m < batch.members.size(); ++m) {
    if (!contains(batch.members[m].wanted, port)) continue;
    markBroken(batch.run, hn::And(lanes, SegmentLanes(batch.segments[m]).mask()));
  }
}

inline HWY_NOINLINE void sendOutputs(const Batch& batch, const Window& window, int channels) {
  Sends sends(batch, window, channels);
  for (const int port : BitsIn{batch.wanted}) sends.send(port);
}

/// Once its outputs are there for the whole of `window`.
HWY_INLINE void deliver(const Batch& batch, const Window& window, int channels) {
  for (const int port : BitsIn{batch.wanted}) {
    const Vec last = load(outputOf(batch, port), window.frames - 1);
    if (batch.members.size() == 1) store(last, lastOutputOf(batch, 0, port));
    for (std::size_t m = 0; batch.members.size() > 1 && m < batch.members.size(); ++m) {
      if (!contains(batch.members[m].wanted, port)) continue;
      store(extract(batch.segments[m], last), lastOutputOf(batch, m, port));
    }
    // A broken state stays broken, so one frame of a slice tells, even if nothing of it gets out.
    const Mask isBroken = hn::Not(hn::Abs(last) < splat(kLargestSample));
    if (HWY_UNLIKELY(any(isBroken)) && offsetInSlice(window.end()) == 0)
      markBroken(batch, port, isBroken);
  }
  if (batch.sends) sendOutputs(batch, window, channels);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
