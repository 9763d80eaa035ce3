// What leaves a stage: for a later stage voice by voice, and added up for buses and the device.
#if defined(POLEBANK_AUDIO_SENDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_SENDS_INL_H
#undef POLEBANK_AUDIO_SENDS_INL_H
#else
#define POLEBANK_AUDIO_SENDS_INL_H
#endif

#include <algorithm>

#include "engine/audio/own_values-inl.h"
#include "engine/simd/transpose-inl.h"
#include "engine/units/built_in.h"
#include "engine/units/segment-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

HWY_INLINE Signal outputOf(const Batch& batch, int port) {
  const Buffer& buffer = *batch.outputs[batch.run.out[port].isCopy ? 0 : port];
  return {buffer.rows, buffer.stride};
}

/// Has the next review start those voices afresh.
inline HWY_NOINLINE void markBroken(const Run& run, const Mask& lanes) {
  const Vec marks = oneIf(hn::And(lanes, soundingLanes(run)));
  for (const Segment& segment : run.segments) {
    float* broken = segment.voices->broken.data();
    const Vec own = hn::IfThenElseZero(firstLanes(segment.count), extract(segment, marks));
    store(load(broken) + own, broken);
  }
}

/// Each pack has sums of its own, and its voices are added in the same order wherever its lanes
/// are. So the samples depend neither on who shares a batch nor on which thread plays it.
class Sends {
 public:
  /// The batch's run has its inputs and outputs for the whole window.
  HWY_INLINE Sends(const Batch& batch, const Window& window, int channels)
      : batch_(batch),
        run_(batch.run),
        window_(window),
        size_(static_cast<int>(batch.members.size())),
        channels_(channels) {}

  void send(int port) {
    const Signal signal = outputOf(batch_, port);
    Targets targets;
    bool isExported = false;
    for (int m = 0; m < size_; ++m) {
      const Member& member = batch_.members[m];
      const PlannedOutput& output = member.step->outputs[port];
      if (output.kept != nullptr) keep(signal, *output.kept, m);
      const bool hasSum = output.sum != PlannedOutput::kNoSum;
      targets[m] = {hasSum ? member.part->sums + output.sum : nullptr, 1, output.isSound};
      isExported = isExported || hasSum;
    }
    if (isAlways(signal, 0)) return;
    if (level_.rows == nullptr) {
      sounding_ = soundingLanes(run_);
      level_ = gatherLevel();
    }
    if (isExported) addUp(signal, level_, targets);
    if (batch_.step().feedsDevice && !run_.out[port].isCopy) {
      addToDevice(signal, port, run_.out[1].isCopy ? 2 : 1);
    }
  }

 private:
  struct Target {
    Sum* sum;
    int sums;  ///< 2 if both sides of the device get the same
    bool isSound;
  };
  using Targets = std::array<Target, kLanes>;  ///< by member

  HWY_INLINE Signal gatherLevel() {
    float* rows = levelRows_.data();
    store(splat(1), rows);
    Signal all{rows, 0};
    for (int m = 0; m < size_; ++m) {
      if (!batch_.members[m].step->isFaded) continue;
      if (size_ == 1) return levelOf(*batch_.members[m].part, window_, levelRows_);
      Rows ownRows;
      const Signal own = levelOf(*batch_.members[m].part, window_, ownRows);
      const SegmentLanes lanes(batch_.segments[m]);
      const bool steady = allSteady(all, own);
      for (int i = steady ? 0 : window_.frames - 1; i >= 0; --i) {
        store(lanes.insert(load(own, i), load(all, i)), rows, i);
      }
      all.stride = steady ? 0 : kLanes;
    }
    return all;
  }

  HWY_INLINE void keep(Signal signal, KeptSignal& kept, int member) const {
    const int pack = batch_.members[member].part->pack;
    float* rows = kept.write(pack, window_.first, window_.end(), signal.steady());
    const Ints places = SegmentLanes::placesOf(batch_.segments[member]);
    for (int i = 0; i < window_.frames; ++i) store(shuffle(load(signal, i), places), rows, i);
  }

  /// Each voice has its own `channel`, which may even move, so every channel in use gets a pass.
  HWY_INLINE void addToDevice(Signal signal, int side, int sides) {
    const Signal channel = run_.in[out_port::kChannel];
    const auto nearest = [](Vec v) { return hn::Round(clamp(v, 0, limits::kMaxChannels - 1)); };
    int lowest = 0;
    int highest = channels_;
    if (const Vec first = nearest(load(channel, 0));
        channel.steady() && hn::AllTrue(kFloats, first == splat(hn::GetLane(first)))) {
      lowest = highest = static_cast<int>(hn::GetLane(first));
    }
    for (int left = lowest; left <= std::min(highest, channels_ - 1 - side); ++left) {
      const auto share = [&](Vec where, Vec direct, Vec level) {
        return hn::IfThenElseZero(nearest(where) == splat(static_cast<float>(left)),
                                  direct * level);
      };
      Rows rows;
      const Signal gain =
          map(rows.data(), window_.frames, share, channel, run_.in[out_port::kDirect], level_);
      if (isAlways(gain, 0)) continue;
      Targets targets;
      for (int m = 0; m < size_; ++m) {
        const Part& part = *batch_.members[m].part;
        targets[m] = {part.sums + part.stage->exports.size() + left + side,
                      std::min(sides, channels_ - left - side), true};
      }
      addUp(signal, gain, targets);
    }
  }

  /// Adds the sounding voices to their sums, leaving out any sample that would poison one.
  void addUp(Signal signal, Signal gain, const Targets& targets) const {
    const int frames = window_.frames;
    Rows rows;
    Vec scale = hn::IfThenElseZero(sounding_, load(gain, 0));
    if (!gain.steady()) {
      signal = map(rows.data(), frames, [](Vec a, Vec b) { return a * b; }, signal, gain);
      scale = oneIf(sounding_);
    }
    Vec peak = largestSize(signal, frames) * hn::Abs(scale);
    if (HWY_UNLIKELY(!hn::AllTrue(kFloats, peak < splat(kLargestSample)))) {
      markBroken(run_, hn::Not(peak < splat(kLargestSample)));
      const auto ifFine = [scale](Vec sample) {
        return hn::IfThenElseZero(hn::Abs(sample * scale) < splat(kLargestSample), sample);
      };
      signal = map(rows.data(), frames, ifFine, signal);
      peak = largestSize(signal, frames) * hn::Abs(scale);
    }
    for (int m = 0; m < size_; ++m) open(targets[m], batch_.segments[m], peak);

    for (int frame = 0; frame < frames; frame += kLanes) {
      if (size_ == 1) {
        addTo(targets[0], frame, sumEach(scaledSquare(signal, frame, scale)));
      } else {
        addSegments(scaledSquare(signal, frame, scale), frame, targets);
      }
    }
  }

  HWY_INLINE static Square scaledSquare(Signal signal, int frame, Vec scale) {
    Square square;
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) square[i] = load(signal, frame + i) * scale;
    return square;
  }

  HWY_INLINE static void open(const Target& target, const Segment& segment, Vec peak) {
    if (target.sum == nullptr) return;
    for (Sum& sum : std::span(target.sum, target.sums)) {
      if (!sum.isUsed) fillMono(0, sum.samples.data(), kSliceFrames);
      sum.isUsed = true;
    }
    if (!target.isSound) return;
    float* peaks = segment.voices->peak.data();
    const Vec own = hn::IfThenElseZero(firstLanes(segment.count), extract(segment, peak));
    store(hn::Max(own, load(peaks)), peaks);
  }

  /// Turns the rows into voices along time, and adds those in the order that `sumEach` does.
  HWY_INLINE void addSegments(Square voices, int frame, const Targets& targets) const {
    transposeSquare(voices);
    for (int m = 0; m < size_; ++m) {
      if (targets[m].sum == nullptr) continue;
      Vec* own = voices.data() + batch_.segments[m].first;
      const int count = batch_.segments[m].count;
      for (int apart = 1; apart < count; apart *= 2) {
        for (int i = 0; i + apart < count; i += 2 * apart) own[i] = own[i] + own[i + apart];
      }
      addTo(targets[m], frame, own[0]);
    }
  }

  HWY_INLINE void addTo(const Target& target, int frame, Vec samples) const {
    const int place = offsetInSlice(window_.first) + frame;
    const int count = window_.frames - frame;
    addMono(samples, target.sum[0].samples.data() + place, count);
    if (target.sums > 1) addMono(samples, target.sum[1].samples.data() + place, count);
  }

  const Batch& batch_;
  const Run& run_;
  const Window& window_;
  int size_;
  int channels_;
  // Worked out once there is something to add up.
  Mask sounding_ = firstLanes(0);
  Signal level_;
  Rows levelRows_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
