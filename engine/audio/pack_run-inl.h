// Takes one pack of voices through the steps of one stage.
#if defined(POLEBANK_AUDIO_PACK_RUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_PACK_RUN_INL_H
#undef POLEBANK_AUDIO_PACK_RUN_INL_H
#else
#define POLEBANK_AUDIO_PACK_RUN_INL_H
#endif

#include <algorithm>

#include "engine/audio/mono-inl.h"
#include "engine/audio/voices.h"
#include "engine/simd/math-inl.h"
#include "engine/units/catalog.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Covers frames in which no voice of the pack starts, except on the first.
///
/// Loops that work in place run backwards, because a steady signal has only the row of frame 0.
class PackRun {
 public:
  HWY_INLINE PackRun(Scratch& scratch, Workspace& workspace, PackBuffers& signals, Voices& voices,
                     int pack, Frame first, Frame end)
      : scratch_(scratch),
        workspace_(workspace),
        signals_(signals),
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

  void perform(std::span<const Step> steps) {
    for (const Step& step : steps) {
      step.node->kernel().process(prepare(step));
      finish(step);
    }
  }

  /// Takes another pack along, over the same frames.
  void performWith(PackRun& other, std::span<const Step> steps) {
    for (const Step& step : steps) {
      step.node->kernel().processTwo(prepare(step), other.prepare(step));
      finish(step);
      other.finish(step);
    }
  }

 private:
  Run& prepare(const Step& step) {
    const Frame first = first_;
    Buffer port = 0;
    for (const PlannedInput& input : step.inputs) {
      run_.in[port] = input.isBare && input.value->isSteadyAt(first)
                          ? input.value->steadyRow()
                          : sumInput(input, signals_.buffers[port]);
      ++port;
    }
    Output* output = run_.out.data();
    for (const PlannedOutput& planned : step.outputs) {
      *output++ = {planned.wanted ? signals_.buffers[planned.buffer] : nullptr, planned.wanted};
    }
    run_.state = step.node->state().row(pack_, 0);
    return run_;
  }

  void finish(const Step& step) {
    const std::span outputs = step.outputs;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      if (outputs[i].wanted) deliver(step, i);
    }
  }

  /// For buffers that outlast this run, which are laid out by the frame's place in the slice.
  [[nodiscard]] HWY_INLINE float* fromFirstFrame(float* slice) const {
    return slice + offsetInSlice(first_) * kLanes;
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
      const Vec smooth = smoothStep(left);
      store(smooth * splat(*shared.row(i)) * load(volume, i), rows, i);
    }
    return {rows, steady ? 0 : kLanes};
  }

  [[nodiscard]] HWY_INLINE Signal sourceOf(const Tap& tap, Rows& spare) const {
    switch (tap.route) {
      case Tap::Route::kDirect: return {signals_.buffers[tap.buffer], signals_.strides[tap.buffer]};
      case Tap::Route::kKept: return {fromFirstFrame(scratch_.kept[tap.buffer + pack_]), kLanes};
      case Tap::Route::kLate: break;
    }
    // The source may not have been cleared yet for a note that starts on this very frame.
    const Mask hasPast = load(voices_.startsAt.data()) < splat(run_.time);
    store(hn::IfThenElseZero(hasPast, load(tap.source->lastOutput(pack_, tap.port))), spare.data());
    return {spare.data(), 0};
  }

  /// An input's own value, plus source times depth for each of its connections.
  Signal sumInput(const PlannedInput& input, float* rows) {
    Signal sum = sumShared(input, rows);
    Rows spare;
    for (const Tap& tap : input.taps) {
      const Signal depth = tap.depth->read(first_, end_);
      if (isAlwaysMono(depth, 0)) continue;
      const Signal source = sourceOf(tap, spare);
      const bool isPlainWire = input.taps.size() == 1 && isAlwaysMono(depth, 1) && isAlways(sum, 0);
      if (isPlainWire && source.rows != spare.data()) return source;
      sum = addScaled(source, depth, sum, rows);
    }
    return sum;
  }

  /// The part of an input that comes from no node of its own instrument.
  HWY_INLINE Signal sumShared(const PlannedInput& input, float* rows) {
    static constexpr float kNothing = 0;
    static constexpr float kWhole = 1;
    MonoSlice room;
    const Signal value = input.value->read(first_, end_);
    if (input.voiceValues == nullptr) {
      if (input.busTaps.empty())
        return value.steady() ? input.value->steadyRow() : spread(value, frames_, rows);
      return spread(addBusTaps(value, input.busTaps, first_, end_, room), frames_, rows);
    }
    const Signal own = overrideWith(*input.voiceValues, spread(value, frames_, rows), rows);
    if (input.busTaps.empty()) return own;
    Rows spare;
    const Signal buses = addBusTaps({&kNothing, 0}, input.busTaps, first_, end_, room);
    return addScaled(spread(buses, frames_, spare.data()), {&kWhole, 0}, own, rows);
  }

  /// `source` times the mono signal `depth`, plus `sum`, which may be in `rows`.
  HWY_INLINE Signal addScaled(Signal source, Signal depth, Signal sum, float* rows) const {
    if (!sum.steady() || !depth.steady()) {
      for (int i = frames_ - 1; i >= 0; --i) {
        store(hn::MulAdd(load(source, i), splat(*depth.row(i)), load(sum, i)), rows, i);
      }
      return {rows, kLanes};
    }
    const auto scale = [by = splat(*depth.rows), offset = load(sum, 0)](Vec sample) {
      return hn::MulAdd(sample, by, offset);
    };
    return map(rows, frames_, scale, source);
  }

  HWY_INLINE void deliver(const Step& step, std::size_t port) {
    const PlannedOutput& planned = step.outputs[port];
    const Signal signal{run_.out[port].rows, run_.out[port].steady ? 0 : kLanes};
    signals_.strides[planned.buffer] = signal.stride;

    // A broken state stays broken, so one frame tells, even if nothing of it gets out.
    const Vec last = load(signal, frames_ - 1);
    store(last, step.node->lastOutput(pack_, port));
    markBroken(hn::Not(hn::Abs(last) < splat(kLargestSample)));

    if (planned.kept != kNoBuffer) {
      float* kept = fromFirstFrame(scratch_.kept[planned.kept + pack_]);
      for (int i = 0; i < frames_; ++i) store(load(signal, i), kept, i);
    }
    if ((planned.sum == kNoBuffer && !step.feedsDevice) || isAlways(signal, 0)) return;
    if (planned.sum != kNoBuffer) {
      addTo(workspace_.first.buffers[planned.sum], signal, level_, planned.isSound);
    }
    if (step.feedsDevice) addToDevice(signal, static_cast<int>(port));
  }

  HWY_INLINE void markBroken(Mask lanes) {
    lanes = hn::And(lanes, started_);
    if (HWY_LIKELY(!any(lanes))) return;
    store(load(voices_.broken.data()) + oneIf(lanes), voices_.broken.data());
  }

  /// Adds the sounding voices to a sum, leaving out any sample that would poison it.
  void addTo(float* slice, Signal signal, Signal gain, bool isSound) {
    float* sum = fromFirstFrame(slice);
    const int frames = frames_;
    Rows rows;
    Vec scale = hn::IfThenElseZero(started_, load(gain, 0));
    if (!gain.steady()) {
      signal = map(rows.data(), frames, [](Vec a, Vec b) { return a * b; }, signal, gain);
      scale = oneIf(started_);
    }
    Vec peak = largestSize(signal, frames) * hn::Abs(scale);
    if (HWY_UNLIKELY(!hn::AllTrue(kFloats, peak < splat(kLargestSample)))) {
      markBroken(hn::Not(peak < splat(kLargestSample)));
      const auto ifFine = [scale](Vec sample) {
        return hn::IfThenElseZero(hn::Abs(sample * scale) < splat(kLargestSample), sample);
      };
      signal = map(rows.data(), frames, ifFine, signal);
      peak = largestSize(signal, frames) * hn::Abs(scale);
    }
    // Not fused, so that it rounds as the moving gain does.
    const float* row = signal.rows;
#pragma GCC unroll 4
    for (int i = 0; i < frames; ++i, row += signal.stride) {
      store(load(sum, i) + load(row) * scale, sum, i);
    }
    if (isSound) store(hn::Max(peak, load(voices_.peak.data())), voices_.peak.data());
  }

  /// Each voice has its own `channel`, which may even move, so every channel in use gets a pass.
  HWY_INLINE void addToDevice(Signal signal, int side) {
    const Signal channel = run_.in[out_port::kChannel];
    const auto nearest = [](Vec v) { return hn::Round(clamp(v, 0, limits::kMaxChannels - 1)); };
    int lowest = 0;
    int highest = scratch_.channels;
    if (const Vec first = nearest(load(channel, 0));
        channel.steady() && hn::AllTrue(kFloats, first == splat(hn::GetLane(first)))) {
      lowest = highest = static_cast<int>(hn::GetLane(first));
    }
    Rows rows;
    for (int left = lowest; left <= std::min(highest, scratch_.channels - 1 - side); ++left) {
      const auto share = [&](Vec where, Vec direct, Vec level) {
        return hn::IfThenElseZero(nearest(where) == splat(static_cast<float>(left)),
                                  direct * level);
      };
      const Signal gain =
          map(rows.data(), frames_, share, channel, run_.in[out_port::kDirect], level_);
      if (isAlways(gain, 0)) continue;
      workspace_.usedChannels[left + side] = true;
      addTo(workspace_.channels[left + side], signal, gain, true);
    }
  }

  Scratch& scratch_;
  Workspace& workspace_;
  PackBuffers& signals_;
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
