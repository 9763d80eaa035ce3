// The kernel of an effect in which each voice has a ring of delay lines.
#if defined(POLEBANK_UNITS_EFFECT_RING_EFFECT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_EFFECT_RING_EFFECT_INL_H
#undef POLEBANK_UNITS_EFFECT_RING_EFFECT_INL_H
#else
#define POLEBANK_UNITS_EFFECT_RING_EFFECT_INL_H
#endif

#include <algorithm>
#include <cstddef>

#include "engine/units/delay_memory.h"
#include "engine/units/effect/along_time-inl.h"
#include "engine/units/effect/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// An `Effect` is made from a UnitSetup, and has:
/// - `layout()`, of its lines;
/// - `longestWay()`, the frames for which they can hide sound;
/// - `State`, a plain struct that starts as zeros and is kept for each voice;
/// - `play(voice, ring, state)`, which renders one voice's part of a run.
template <class Effect>
class RingEffect final : public KernelOf<RingEffect<Effect>> {
 public:
  explicit RingEffect(const UnitSetup& setup) : RingEffect(Effect(setup), setup.slots) {}

  static std::size_t bytes(const UnitSetup& setup) {
    return Ring::floatsFor(Effect(setup).layout()) * setup.slots * sizeof(float);
  }

  void process(Run& run) noexcept override {
    for (const Output& output : run.out) {
      if (output.wanted) std::fill_n(output.rows, run.frames * kLanes, 0.0F);
    }
    const Segment& segment = run.segments.front();  // the only one, since it shares no lanes
    for (int i = 0; i < segment.count; ++i) {
      if (segment.voices->startsAt[i] > run.time) continue;
      const VoiceRun voice(run, segment.first + i);
      auto kept = voice.state<Kept>();
      const RingLayout& layout = effect_.layout();
      Ring ring(memory_.data() + Ring::floatsFor(layout) * segment.voices->slot[i], layout,
                kept.position);
      effect_.play(voice, ring, kept.state);
      kept.position = ring.position();
      voice.save(kept);
    }
  }

 private:
  struct Kept {
    RingPosition position;
    typename Effect::State state;  // NOLINT(readability-redundant-typename): for Clang 14
  };

  RingEffect(const Effect& effect, int slots)
      : KernelOf<RingEffect>({.stateRows = VoiceRun::kRowsOf<Kept>,
                              .silence = effect.longestWay(),
                              .sharing = Kernel::Sharing::kNone}),
        effect_(effect),
        memory_(Ring::floatsFor(effect.layout()) * slots) {}

  Effect effect_;
  DelayMemory memory_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
