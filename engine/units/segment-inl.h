// Moves values between the lanes of a pack of voices and the lanes that they have in a run.
#if defined(POLEBANK_UNITS_SEGMENT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_SEGMENT_INL_H
#undef POLEBANK_UNITS_SEGMENT_INL_H
#else
#define POLEBANK_UNITS_SEGMENT_INL_H
#endif

#include "engine/simd/lanes-inl.h"
#include "engine/units/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Lanes that are left over copy the last voice, so that they add no work of their own: no edge of
/// a waveform, and no envelope that moves while the others rest.
class SegmentLanes {
 public:
  HWY_INLINE explicit SegmentLanes(const Segment& segment)
      : mask_(hn::AndNot(firstLanes(segment.first), firstLanes(segment.end))),
        voices_(hn::Min(hn::Max(laneNumbers() - splatInt(segment.first), splatInt(0)),
                        splatInt(segment.count - 1))) {}

  [[nodiscard]] HWY_INLINE Mask mask() const { return mask_; }

  /// For each of its lanes, where that voice is in a row whose voices begin at lane `first`.
  [[nodiscard]] HWY_INLINE Ints sources(int first) const { return voices_ + splatInt(first); }

  /// `into`, with the voices of `row` in this segment's lanes.
  [[nodiscard]] HWY_INLINE Vec insert(Vec row, Vec into, int first = 0) const {
    return hn::IfThenElse(mask_, shuffle(row, sources(first)), into);
  }

  /// For each lane of a pack, where its voice is in a run.
  HWY_INLINE static Ints placesOf(const Segment& segment) {
    return hn::Min(laneNumbers(), splatInt(segment.count - 1)) + splatInt(segment.first);
  }

 private:
  Mask mask_;
  Ints voices_;
};

/// A row of a run, as its segment's pack has it.
HWY_INLINE Vec extract(const Segment& segment, Vec row) {
  return shuffle(row, SegmentLanes::placesOf(segment));
}

/// A row for the whole run, from the row that `rowOf` gives for each segment's pack.
template <class Function>
HWY_INLINE Vec gatherRow(std::span<const Segment> segments, Function rowOf) {
  Vec row = rowOf(segments.front());
  for (const Segment& segment : segments.subspan(1)) {
    row = SegmentLanes(segment).insert(rowOf(segment), row);
  }
  return row;
}

/// What is known of each lane's voice, as in `voiceRow(run, &VoicePack::key)`.
HWY_INLINE Vec voiceRow(const Run& run, VoicePack::Lanes<float> VoicePack::* field) {
  return gatherRow(run.segments,
                   [field](const Segment& each) { return load((each.voices->*field).data()); });
}

/// The lanes whose note has begun and is not paused. What the others give does not matter.
HWY_INLINE Mask soundingLanes(const Run& run) {
  return voiceRow(run, &VoicePack::startsAt) <= splat(run.time);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
