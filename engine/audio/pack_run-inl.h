// Takes one pack of voices through the steps of one stage.
#if defined(POLEBANK_AUDIO_PACK_RUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_PACK_RUN_INL_H
#undef POLEBANK_AUDIO_PACK_RUN_INL_H
#else
#define POLEBANK_AUDIO_PACK_RUN_INL_H
#endif

#include <algorithm>

#include "engine/audio/device_mix.h"
#include "engine/audio/voices.h"
#include "engine/simd/lanes-inl.h"
#include "engine/units/catalog.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Covers frames in which no voice of the pack starts, except on the first.
///
/// Loops that work in place run backwards, because a steady signal has only the row of frame 0.
class PackRun {
 public:
  HWY_INLINE PackRun(Scratch& scratch, DeviceMix& mix, Voices& voices, int pack, Frame first,
                     Frame end)
      : scratch_(scratch),
        mix_(mix),
        voices_(voices.packs()[pack]),
        pack_(pack),
        first_(first),
        end_(end),
        frames_(static_cast<int>(end - first)) {
    run_.frames = frames_;
    run_.time = static_cast<float>(first - lastReview(first));
    run_.voices = &voices_;
    started_ = load(voices_.startsAt.data()) <= splat(run_.time);
    level_ = findLevel(voices);
  }

  void perform(const Step& step) {
    for (std::size_t port = 0; port < step.inputs.size(); ++port) {
      run_.in[port] = sumInput(step.node->input(port), step.inputs[port],
                               scratch_.rows(static_cast<Buffer>(port)));
    }
    for (std::size_t port = 0; port < step.outputs.size(); ++port) {
      const PlannedOutput& planned = step.outputs[port];
      run_.out[port] = {planned.wanted ? scratch_.rows(planned.buffer) : nullptr, planned.wanted};
    }
    run_.state = step.node->state().row(pack_, 0);
    step.node->kernel().process(run_);

    for (std::size_t port = 0; port < step.outputs.size(); ++port) {
      if (step.outputs[port].wanted) deliver(step, port);
    }
  }

 private:
  /// Anything larger is on its way to infinity, and would get there when the voices are added.
  static constexpr float kLargest = 1e30F;

  /// For buffers that outlast this run, which are laid out by the frame's place in the slice.
  [[nodiscard]] HWY_INLINE float* fromFirstFrame(float* slice) const {
    return slice + offsetInSlice(first_) * kLanes;
  }

  /// Copies a signal that all voices share into every lane.
  [[nodiscard]] HWY_INLINE Signal spread(Signal shared, float* rows) const {
    const int count = shared.steady() ? 1 : frames_;
    for (int i = 0; i < count; ++i) store(splat(*shared.row(i)), rows, i);
    return {rows, shared.steady() ? 0 : kLanes};
  }

  /// Puts the values that single voices have in the place of `shared`, which may be in `rows`.
  HWY_INLINE Signal overrideWith(VoiceValues& values, Signal shared, float* rows) const {
    const float* own = values.rows().row(pack_, 0);
    const Words owners = hn::Not(hn::Load(kWords, voices_.serial.data()));  // as ownerOf does
    const Mask isOwn = hn::RebindMask(kFloats, loadWords(own, VoiceValues::kOwner) == owners);
    if (!any(isOwn)) return shared;
    const Vec left = load(own, VoiceValues::kEndsAt) - splat(run_.time);
    const Vec slope = load(own, VoiceValues::kSlope);
    const Vec target = load(own, VoiceValues::kTarget);
    const bool steady = shared.steady() && !any(hn::And(isOwn, left > zero()));
    for (int i = steady ? 0 : frames_ - 1; i >= 0; --i) {
      const Vec toGo = hn::Max(left - splat(static_cast<float>(i)), zero());
      store(hn::IfThenElse(isOwn, hn::NegMulAdd(slope, toGo, target), load(shared, i)), rows, i);
    }
    return {rows, steady ? 0 : kLanes};
  }

  /// What scales each voice as it leaves the instrument: its volume, its fade and the instrument's.
  HWY_INLINE Signal findLevel(Voices& voices) {
    float* rows = levelRows_.data();
    store(splat(1), rows);
    const Signal volume = overrideWith(voices.volumes(), {rows, 0}, rows);
    const Signal shared = voices.level().read(first_, end_);
    const Vec faded = splat(run_.time) - load(voices_.fadesAt.data());
    const bool isFading = any(hn::And(started_, faded > splat(static_cast<float>(-frames_))));
    const bool steady = volume.steady() && shared.steady() && !isFading;
    const Vec pace = splat(1 / voices.fadeFrames());
    for (int i = steady ? 0 : frames_ - 1; i >= 0; --i) {
      const Vec left = splat(1) - clamp((faded + splat(static_cast<float>(i))) * pace, 0, 1);
      const Vec smooth = left * left * hn::NegMulAdd(splat(2), left, splat(3));
      store(smooth * splat(*shared.row(i)) * load(volume, i), rows, i);
    }
    return {rows, steady ? 0 : kLanes};
  }

  [[nodiscard]] HWY_INLINE Signal sourceOf(const Tap& tap, Rows& spare) const {
    switch (tap.route) {
      case Tap::Route::kDirect: return {scratch_.rows(tap.buffer), scratch_.stride(tap.buffer)};
      case Tap::Route::kKept: return {fromFirstFrame(scratch_.rows(tap.buffer + pack_)), kLanes};
      case Tap::Route::kBus: return spread(tap.source->bus(tap.port).read(first_), spare.data());
      case Tap::Route::kLateBus:
        return spread(tap.source->bus(tap.port).readLate(first_), spare.data());
      case Tap::Route::kLate: break;
    }
    // The source may not have been cleared yet for a note that starts on this very frame.
    const Mask hasPast = load(voices_.startsAt.data()) < splat(run_.time);
    store(hn::IfThenElseZero(hasPast, load(tap.source->lastOutput(pack_, tap.port))), spare.data());
    return {spare.data(), 0};
  }

  /// An input's own value, plus source times depth for each of its connections.
  HWY_INLINE Signal sumInput(Parameter& value, const PlannedInput& input, float* rows) {
    Signal sum = spread(value.read(first_, end_), rows);
    if (input.voiceValues != nullptr) sum = overrideWith(*input.voiceValues, sum, rows);
    Rows spare;
    for (const Tap& tap : input.taps) {
      const Signal depth = tap.depth->read(first_, end_);
      if (is(depth, 0)) continue;
      const Signal source = sourceOf(tap, spare);
      const bool isPlainWire = input.taps.size() == 1 && is(depth, 1) && isAlways(sum, 0);
      if (isPlainWire && source.rows != spare.data()) return source;

      const bool steady = sum.steady() && source.steady() && depth.steady();
      for (int i = steady ? 0 : frames_ - 1; i >= 0; --i) {
        store(hn::MulAdd(load(source, i), splat(*depth.row(i)), load(sum, i)), rows, i);
      }
      sum = {rows, steady ? 0 : kLanes};
    }
    return sum;
  }

  HWY_INLINE static bool is(Signal shared, float value) {
    return shared.steady() && *shared.rows == value;
  }

  HWY_INLINE void deliver(const Step& step, std::size_t port) {
    const PlannedOutput& planned = step.outputs[port];
    const Signal signal{run_.out[port].rows, run_.out[port].steady ? 0 : kLanes};
    scratch_.stride(planned.buffer) = signal.stride;

    // A broken state stays broken, so one frame tells, even if nothing of it gets out.
    const Vec last = load(signal, frames_ - 1);
    store(last, step.node->lastOutput(pack_, port));
    markBroken(hn::Not(hn::Abs(last) < splat(kLargest)));

    if (planned.kept != kNoBuffer) {
      float* kept = fromFirstFrame(scratch_.rows(planned.kept + pack_));
      for (int i = 0; i < frames_; ++i) store(load(signal, i), kept, i);
    }
    if (isAlways(signal, 0)) return;
    if (planned.sum != kNoBuffer) {
      addTo(scratch_.rows(planned.sum), signal, level_, planned.isSound);
    }
    if (step.feedsDevice) addToDevice(signal, static_cast<int>(port));
  }

  HWY_INLINE void markBroken(Mask lanes) {
    lanes = hn::And(lanes, started_);
    if (HWY_LIKELY(!any(lanes))) return;
    store(load(voices_.broken.data()) + oneIf(lanes), voices_.broken.data());
  }

  /// Adds the sounding voices to a sum, leaving out any sample that would poison it.
  HWY_INLINE void addTo(float* slice, Signal signal, Signal gain, bool isSound) {
    float* sum = fromFirstFrame(slice);
    const int frames = frames_;
    const Vec limit = hn::IfThenElseZero(started_, splat(kLargest));
    Vec peak = zero();
    Mask allFine = started_;
    for (int i = 0; i < frames; ++i) {
      const Vec sample = load(signal, i) * load(gain, i);
      const Mask fine = hn::Abs(sample) < limit;
      const Vec safe = hn::IfThenElseZero(fine, sample);
      allFine = hn::And(allFine, fine);
      peak = hn::Max(peak, hn::Abs(safe));
      store(load(sum, i) + safe, sum, i);
    }
    markBroken(hn::Not(allFine));
    if (isSound) store(hn::Max(peak, load(voices_.peak.data())), voices_.peak.data());
  }

  /// Each voice has its own `channel`, which may even move, so every channel in use gets a pass.
  HWY_INLINE void addToDevice(Signal signal, int side) {
    const Signal channel = run_.in[out_port::kChannel];
    const auto nearest = [](Vec v) { return hn::Round(clamp(v, 0, limits::kMaxChannels - 1)); };
    int lowest = 0;
    int highest = mix_.channels;
    if (const Vec first = nearest(load(channel, 0));
        channel.steady() && hn::AllTrue(kFloats, first == splat(hn::GetLane(first)))) {
      lowest = highest = static_cast<int>(hn::GetLane(first));
    }
    Rows rows;
    for (int left = lowest; left <= std::min(highest, mix_.channels - 1 - side); ++left) {
      const auto share = [&](Vec where, Vec direct, Vec level) {
        return hn::IfThenElseZero(nearest(where) == splat(static_cast<float>(left)),
                                  direct * level);
      };
      const Signal gain =
          map(rows.data(), frames_, share, channel, run_.in[out_port::kDirect], level_);
      if (isAlways(gain, 0)) continue;
      mix_.used[left + side] = true;
      addTo(mix_.channel(left + side), signal, gain, true);
    }
  }

  Scratch& scratch_;
  DeviceMix& mix_;
  VoicePack& voices_;
  int pack_;
  Frame first_;
  Frame end_;
  int frames_;
  Run run_;
  Mask started_;
  Signal level_;
  Rows levelRows_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
