// Works out the inputs of a batch: each is its own value, plus source times depth for each of its
// connections. The sources may be in any lanes of any buffers.
#if defined(POLEBANK_AUDIO_INPUTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_INPUTS_INL_H
#undef POLEBANK_AUDIO_INPUTS_INL_H
#else
#define POLEBANK_AUDIO_INPUTS_INL_H
#endif

#include "engine/audio/own_values-inl.h"
#include "engine/audio/schedule.h"
#include "engine/units/segment-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A source as one window sees it.
HWY_INLINE Signal sourceOf(const Term& term, const Window& window) {
  const std::ptrdiff_t stride = term.source->stride;
  return {term.source->rows + (window.offset - term.lateBy) * stride,
          window.frames > 1 ? stride : 0};
}

/// Replaces each row of `sum` by `function(frame, row)`, in `rows`, where `sum` may be already.
template <class Function>
HWY_INLINE Signal update(Signal sum, bool isSteady, float* rows, int frames, Function function) {
  if (!sum.steady()) {
#pragma GCC unroll 4
    for (int i = 0; i < frames; ++i) store(function(i, load(rows, i)), rows, i);
    return sum;
  }
  const Vec before = load(sum.rows);
  if (isSteady) {
    store(function(0, before), rows);
    return {rows, 0};
  }
#pragma GCC unroll 4
  for (int i = 0; i < frames; ++i) store(function(i, before), rows, i);
  return {rows, kLanes};
}

/// A function for `update`.
struct FeedAdder {
  HWY_INLINE FeedAdder(const Term& term, const Window& window)
      : source(sourceOf(term, window)),
        places(hn::Load(kInts, term.feed->places.data())),
        depths(load(term.feed->depths.data())),
        lanes(depths != zero()) {}

  HWY_INLINE Vec operator()(int frame, Vec row) const {
    return hn::IfThenElse(lanes, hn::MulAdd(shuffle(load(source, frame), places), depths, row),
                          row);
  }

  Signal source;
  Ints places;
  Vec depths;
  Mask lanes;
};

inline HWY_NOINLINE Signal setOwnValue(Signal sum, const Batch& batch, const Term& term, int port,
                                       const Window& window, float* rows) {
  Rows ownRows;
  const Signal own = ownValue(batch.members[term.member], port, window, ownRows);
  const SegmentLanes lanes(batch.segments[term.member]);
  return update(sum, own.steady(), rows, window.frames,
                [&](int i, Vec row) { return lanes.insert(load(own, i), row); });
}

inline HWY_NOINLINE Signal addTap(Signal sum, const Batch& batch, const Term& term,
                                  const Window& window, float* rows) {
  const Tap& tap = *term.tap;
  const Signal depth = tap.depth->read(window.first, window.end());
  if (isAlwaysMono(depth, 0)) return sum;

  const Part& part = *batch.members[term.member].part;
  Row last;
  Signal source{last.lanes.data(), 0};
  if (tap.isOnWire()) {
    source = sourceOf(term, window);
  } else if (tap.route == Tap::Route::kKept) {
    source = tap.kept->read(part.pack, window.first);
  } else {
    // The source may not have been cleared yet for a note that starts on this very frame.
    const Mask hasPast = load(part.voices->startsAt.data()) < splat(window.time);
    store(hn::IfThenElseZero(hasPast, load(tap.source->lastOutput(part.pack, tap.port))),
          last.lanes.data());
  }

  const SegmentLanes lanes(batch.segments[term.member]);
  const Ints places = lanes.sources(term.firstLane);
  return update(sum, allSteady(source, depth), rows, window.frames, [&](int i, Vec row) {
    const Vec sample = shuffle(load(source, i), places);
    return hn::IfThenElse(lanes.mask(), hn::MulAdd(sample, splat(*depth.row(i)), row), row);
  });
}

inline HWY_NOINLINE Signal sumInput(const Batch& batch, const WiredInput& input,
                                    const Window& window) {
  Signal sum{input.values->lanes.data(), 0};
  float* const rows = input.sum->rows;
  for (const Term *term = input.terms.data(), *end = term + input.terms.size(); term != end;
       ++term) {
    if (term->kind == Term::Kind::kOwnValue) {
      sum = setOwnValue(sum, batch, *term, input.port, window, rows);
    } else if (term->kind == Term::Kind::kTap) {
      sum = addTap(sum, batch, *term, window, rows);
    } else if (const FeedAdder one(*term, window); (one.source.steady() && sum.steady()) ||
                                                   term + 1 == end || term[1].feed == nullptr) {
      sum = update(sum, one.source.steady(), rows, window.frames, one);
    } else {
      // Going through the rows takes longer than adding to them, so two feeds share a pass.
      const FeedAdder other(*++term, window);
      sum = update(sum, false, rows, window.frames,
                   [&](int i, Vec row) { return other(i, one(i, row)); });
    }
  }
  return sum;
}

/// Puts a window's frames and inputs into the batch's run.
HWY_INLINE void gatherInputs(Batch& batch, const Window& window) {
  batch.run.frames = window.frames;
  batch.run.time = window.time;
  for (const WiredInput& input : batch.inputs) {
    batch.run.in[input.port] = input.sum == nullptr ? sourceOf(input.terms.front(), window)
                                                    : sumInput(batch, input, window);
  }
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
