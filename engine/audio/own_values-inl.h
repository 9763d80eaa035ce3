// The values that a pack of voices has apart from its own nodes' signals, in that pack's lanes.
#if defined(POLEBANK_AUDIO_OWN_VALUES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_AUDIO_OWN_VALUES_INL_H
#undef POLEBANK_AUDIO_OWN_VALUES_INL_H
#else
#define POLEBANK_AUDIO_OWN_VALUES_INL_H
#endif

#include "engine/audio/mono-inl.h"
#include "engine/audio/schedule.h"
#include "engine/audio/voices.h"
#include "engine/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Frames of one slice, in which no voice starts except on the first.
struct Window {
  Frame first;
  int frames;
  int offset;  ///< its first row in the buffers, which is not 0 when a loop comes round again
  float time;  ///< see Run::time

  [[nodiscard]] Frame end() const { return first + frames; }
};

/// Puts the values that single voices have in the place of `shared`, which may be in `rows`.
HWY_INLINE Signal overrideWith(VoiceValues& values, Signal shared, const Part& part,
                               const Window& window, Rows& rows) {
  const float* own = values.rows().row(part.pack, 0);
  const Words owners = hn::Not(hn::Load(kWords, part.voices->serial.data()));  // as ownerOf does
  const Mask isOwn = hn::RebindMask(kFloats, loadWords(own, VoiceValues::kOwner) == owners);
  if (!any(isOwn)) return shared;
  const Vec left = load(own, VoiceValues::kEndsAt) - splat(window.time);
  const Vec slope = load(own, VoiceValues::kSlope);
  const Vec target = load(own, VoiceValues::kTarget);
  const bool steady = shared.steady() && !any(hn::And(isOwn, left > zero()));
  // Backwards, because a steady signal has only the row of frame 0.
  for (int i = steady ? 0 : window.frames - 1; i >= 0; --i) {
    const Vec toGo = hn::Max(left - splat(static_cast<float>(i)), zero());
    const Vec value = hn::NegMulAdd(slope, toGo, target);
    store(hn::IfThenElse(isOwn, value, load(shared, i)), rows.data(), i);
  }
  return {rows.data(), steady ? 0 : kLanes};
}

/// An input's value, or a voice's own in its place, plus what other instruments send to it.
HWY_INLINE Signal ownValue(const Member& member, int port, const Window& window, Rows& rows) {
  static constexpr float kNothing = 0;
  const PlannedInput& input = member.step->inputs[port];
  const Signal value = member.step->node->input(port).read(window.first, window.end());
  MonoSlice room;
  const auto plusBuses = [&](Signal sum, Rows& into) {
    return spread(addBusTaps(sum, input.busTaps, window.first, window.end(), room), window.frames,
                  into.data());
  };
  if (input.voiceValues == nullptr) return plusBuses(value, rows);

  std::array<Rows, 2> spare;
  Rows& ownRows = input.busTaps.empty() ? rows : spare[0];
  const Signal own = overrideWith(*input.voiceValues, spread(value, window.frames, ownRows.data()),
                                  *member.part, window, ownRows);
  if (input.busTaps.empty()) return own;
  return map(
      rows.data(), window.frames, [](Vec a, Vec b) { return a + b; },
      plusBuses({&kNothing, 0}, spare[1]), own);
}

/// What scales each voice as it leaves the instrument: its volume, its fade and the instrument's.
HWY_INLINE Signal levelOf(const Part& part, const Window& window, Rows& rows) {
  Voices& voices = *part.stage->voices;
  store(splat(1), rows.data());
  const Signal volume = overrideWith(voices.volumes(), {rows.data(), 0}, part, window, rows);
  const Signal shared = voices.level().read(window.first, window.end());
  const Vec faded = splat(window.time) - load(part.voices->fadesAt.data());
  const bool isFading = any(faded > splat(static_cast<float>(-window.frames)));
  if (!isFading && shared.steady()) {
    const auto scale = [by = splat(*shared.rows)](Vec own) { return by * own; };
    return map(rows.data(), window.frames, scale, volume);
  }
  const Vec pace = splat(1 / voices.fadeFrames());
  for (int i = window.frames - 1; i >= 0; --i) {
    const Vec left = splat(1) - clamp((faded + splat(static_cast<float>(i))) * pace, 0, 1);
    store(smoothStep(left) * splat(*shared.row(i)) * load(volume, i), rows.data(), i);
  }
  return {rows.data(), kLanes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
