// What every way of band-limiting is given, and has to do.
#if defined(POLEBANK_UNITS_OSCILLATOR_METHOD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_METHOD_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_METHOD_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_METHOD_INL_H
#endif

#include <memory>

#include "engine/simd/math-inl.h"
#include "engine/simd/phase-inl.h"
#include "engine/units/oscillator/options.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

using oscillator::Options;
using oscillator::Wave;

/// An oscillator's inputs for one run, held within their ranges.
struct Controls {
  Vec firstPhase;  ///< where a note begins: in phase with a sine, so that a mix does not cancel
  Mask isNew;      ///< a note begins on the first frame
  Mask sounding;   ///< what the other lanes get does not matter
  int frames;
  Signal step;      ///< cycles a frame
  Signal syncStep;  ///< the master's, never negative
  Signal width;
  Signal rolloff;
  Signal amp;

  [[nodiscard]] HWY_INLINE Words startPhase(Words old) const {
    return hn::IfThenElse(hn::RebindMask(kWords, isNew), wholeCycleToPhase(firstPhase), old);
  }
};

class Method {
 public:
  struct Traits {
    int stateRows;
    int latency = 0;             ///< whole frames from a control to its effect
    bool passesNyquist = false;  ///< so it has to be faded out as the fundamental gets there
    bool appliesAmp = false;
  };

  explicit Method(Traits traits) : traits_(traits) {}
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  virtual void render(const Controls& controls, float* state, float* out) const noexcept = 0;

  [[nodiscard]] const Traits& traits() const noexcept { return traits_; }

 private:
  Traits traits_;
};

/// Those that filter each edge of the waveform as it comes.
std::unique_ptr<Method> makeEdgeMethod(const Options& options);

/// Those that work each sample out from the phase alone.
std::unique_ptr<Method> makePhaseMethod(const Options& options);

/// A pulse's mean.
HWY_INLINE Vec meanOf(Vec width) {
  return hn::MulSub(width, splat(2), splat(1));
}

/// Gives `in` as it was `delay` frames ago. `past` has a row for each of them.
inline Signal holdBack(Signal in, int frames, float* past, int delay, Rows& rows) {
  const auto at = [&](int i) { return i < delay ? load(past, i) : load(in, i - delay); };
  for (int i = 0; i < frames; ++i) store(at(i), rows.data(), i);
  for (int i = 0; i < delay; ++i) store(at(i + frames), past, i);
  return {rows.data(), kLanes};
}

/// Writes the phase at the start of each frame. It keeps one row of state.
HWY_INLINE void advancePhase(const Controls& controls, float* state, Rows& phases) {
  Words phase = controls.startPhase(loadWords(state, 0));
  int i = 0;
  do {
    storeWords(phase, phases.data(), i);
    phase = phase + toPhase(load(controls.step, i));
  } while (++i < controls.frames);
  storeWords(phase, state, 0);
}

/// Turns the phases of a wave's rising edge into those of its falling one.
HWY_INLINE void delayByWidth(const Controls& controls, Rows& phases) {
  for (int i = 0; i < controls.frames; ++i) {
    const Words width = wholeCycleToPhase(load(controls.width, i));
    storeWords(loadWords(phases.data(), i) - width, phases.data(), i);
  }
}

/// The largest value in the lanes that matter.
HWY_INLINE float largestOf(Vec values, Mask lanes) {
  return hn::GetLane(hn::MaxOfLanes(kFloats, hn::IfThenElseZero(lanes, values)));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
