// Follows an ideal waveform through a run, with frequency and width modulation and hard sync, and
// notes exactly where it breaks. It knows nothing of how those edges will be band-limited.
#if defined(POLEBANK_UNITS_OSCILLATOR_TRACER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_TRACER_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_TRACER_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_TRACER_INL_H
#endif

#include <algorithm>
#include <span>
#include <type_traits>

#include "engine/units/oscillator/method-inl.h"
#include "engine/units/oscillator/waveforms-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A run of an ideal waveform. Between its edges it is a straight line from frame to frame.
struct Trace {
  Rows values;         ///< each as it would have been `lag` frames earlier on its straight line
  Rows bends;          ///< the change of slope at the start of each frame, which modulation causes
  int bentFrames = 0;  ///< the rest have none, and their rows are not written
  Edges edges;
};

enum TracerRow : std::uint8_t {
  kPhaseRow,
  kMasterRow,
  kWidthRow,
  kValueRow,
  kSlopeRow,
  kTracerRows
};

template <class Waveform>
class Tracer {
 public:
  HWY_NOINLINE static void run(const Controls& controls, float lag, float* state, Trace& trace) {
    Tracer tracer(state, lag, trace);
    if (any(controls.isNew)) tracer.startNewNotes(controls);
    const Inputs inputs{controls.step, controls.syncStep, controls.width};
    const bool synced = !isAlways(inputs.syncStep, 0);
    const bool steady = !synced && inputs.step.steady() && inputs.width.steady();
    // Inputs that have only just become steady still bend the first two frames.
    const int general = steady ? std::min(controls.frames, 2) : controls.frames;
    for (int i = 0; i < general; ++i) tracer.traceFrame(i, inputs, synced);
    trace.bentFrames = any(tracer.largestBend_ > zero()) ? general : 0;
    if (general < controls.frames) tracer.traceSteadily(general, controls.frames, inputs);
    tracer.save(state);
  }

 private:
  static constexpr bool kIsBipolar = std::is_same_v<Waveform, Bipolar>;
  static constexpr bool kIsTrain = std::is_same_v<Waveform, Impulse> || kIsBipolar;
  static constexpr bool kIsTriangle = std::is_same_v<Waveform, Triangle>;
  static constexpr bool kHasWidth = std::is_same_v<Waveform, Pulse> || kIsTriangle || kIsBipolar;

  /// A copy that no store can change, so that it stays in registers.
  struct Inputs {
    Signal step;
    Signal syncStep;
    Signal width;
  };

  HWY_INLINE Tracer(const float* state, float lag, Trace& trace)
      : phase_(loadWords(state, kPhaseRow)),
        master_(loadWords(state, kMasterRow)),
        cycles_(toCycles(phase_)),
        width_(load(state, kWidthRow)),
        value_(load(state, kValueRow)),
        slope_(load(state, kSlopeRow)),
        lag_(splat(lag)),
        trace_(trace) {}

  HWY_INLINE void save(float* state) const {
    storeWords(phase_, state, kPhaseRow);
    storeWords(master_, state, kMasterRow);
    store(width_, state, kWidthRow);
    store(value_, state, kValueRow);
    store(slope_, state, kSlopeRow);
  }

  /// A waveform begins out of silence, and that is an edge like any other.
  HWY_INLINE void startNewNotes(const Controls& controls) {
    const Mask isNew = controls.isNew;
    const Waveform wave(load(controls.step, 0), load(controls.width, 0), zero());
    phase_ = controls.startPhase(phase_);
    cycles_ = toCycles(phase_);
    width_ = hn::IfThenElse(isNew, wave.width, width_);
    value_ = hn::IfThenElse(isNew, wave.value(cycles_, width_), value_);
    trace_.edges.add(0, kIsTrain ? EdgeKind::kImpulse : EdgeKind::kStep, splat(1),
                     hn::IfThenElseZero(isNew, kIsTrain ? splat(1) : value_));
  }

  HWY_INLINE void traceFrame(int frame, const Inputs& inputs, bool synced) {
    const Waveform wave(load(inputs.step, frame), load(inputs.width, frame), width_);
    Vec drift = zero();
    if constexpr (Waveform::kHasSlope) {
      // A new width moves the whole waveform. It gets there along a line, not by a jump.
      if constexpr (kIsTriangle) drift = wave.value(cycles_, wave.width) - value_;
      const Vec bend = wave.slope(cycles_) + drift - slope_;
      store(bend, trace_.bends.data(), frame);
      largestBend_ = hn::Max(largestBend_, hn::Abs(bend));
    }

    if (!synced || !traceSync(frame, wave, load(inputs.syncStep, frame))) {
      sweep(frame, wave, wave.step, wave.earlierWidth, wave.width, zero());
    }

    width_ = wave.width;
    noteValue(frame, wave, drift);
  }

  HWY_INLINE void noteValue(int frame, const Waveform& wave, Vec drift) {
    value_ = wave.value(cycles_, width_);
    if constexpr (Waveform::kHasSlope) slope_ = wave.slope(cycles_) + drift;
    Vec value = hn::NegMulAdd(slope_, lag_, value_);
    if constexpr (kIsTriangle) {
      // Its steep side magnifies even the last bits of the phase.
      value = hn::MulAdd(restOfCycles(phase_), wave.gradient(cycles_), value);
    }
    store(value, trace_.values.data(), frame);
  }

  /// The same as `traceFrame` would give. Which frames have an edge cannot be predicted, so they
  /// are listed without a branch and visited afterwards.
  HWY_INLINE void traceSteadily(int first, int end, const Inputs& inputs) {
    const Waveform wave(load(inputs.step, 0), load(inputs.width, 0), width_);
    const Words advance = toPhase(wave.step);
    const Words firstPhase = phase_;
    // A phase has wrapped if it seems to have gone the other way. This turns it so that one signed
    // comparison tells.
    const Words turn = hn::BitCast(kWords, hn::BroadcastSignBit(hn::BitCast(kInts, advance))) ^
                       hn::Set(kWords, 1U << 31U);
    Ints place = hn::BitCast(kInts, phase_ ^ turn);
    std::array<int, kSliceFrames> broken;
    std::size_t count = 0;
#pragma GCC unroll 2
    for (int i = first; i < end; ++i) {
      const Vec from = cycles_;
      const Ints before = place;
      phase_ = phase_ + advance;
      cycles_ = toCycles(phase_);
      place = hn::BitCast(kInts, phase_ ^ turn);
      Mask breaks = hn::RebindMask(kFloats, place < before);
      if constexpr (kHasWidth) breaks = hn::Or(breaks, hn::Xor(from < width_, cycles_ < width_));
      broken[count] = i;
      count += any(breaks) ? 1 : 0;
      noteValue(i, wave, zero());
    }
    for (const int frame : std::span(broken).first(count)) {
      phase_ = firstPhase + advance * hn::Set(kWords, frame - first);
      cycles_ = toCycles(phase_);
      sweep(frame, wave, wave.step, width_, width_, zero());
    }
    phase_ = firstPhase + advance * hn::Set(kWords, end - first);
  }

  HWY_INLINE void sweep(int frame, const Waveform& wave, Vec travel, Vec fromWidth, Vec toWidth,
                        Vec endAge) {
    const Vec from = cycles_;
    phase_ = phase_ + toPhase(travel);
    cycles_ = toCycles(phase_);
    const Vec wraps = countWraps(from, cycles_, travel);
    wave.findEdges({frame, from, cycles_, phase_, wraps, fromWidth, toWidth, endAge}, trace_.edges);
  }

  /// Advances the master. If it starts a cycle in any lane, traces the frame and returns true.
  HWY_INLINE bool traceSync(int frame, const Waveform& wave, Vec masterStep) {
    const Vec before = toCycles(master_);
    master_ = master_ + toPhase(masterStep);
    const Vec after = toCycles(master_);
    const Mask resets = after < before;
    if (!any(resets)) return false;

    const Vec age = hn::IfThenElseZero(resets, hn::Min(after / masterStep, splat(1)));
    const Vec width = hn::NegMulAdd(wave.width - wave.earlierWidth, age, wave.width);
    sweep(frame, wave, hn::NegMulAdd(wave.step, age, wave.step), wave.earlierWidth, width, age);

    const Vec reached = cycles_;
    phase_ = hn::IfThenZeroElse(hn::RebindMask(kWords, resets), phase_);
    cycles_ = toCycles(phase_);
    if constexpr (kIsBipolar) {
      trace_.edges.add(frame, EdgeKind::kImpulse, age, oneIf(hn::And(resets, reached >= width)));
    } else if constexpr (kIsTrain) {
      // As large as the saw's drop, so that the sound does not jump as the two tunings cross.
      trace_.edges.add(frame, EdgeKind::kImpulse, age, hn::CopySign(reached - cycles_, wave.step));
    } else {
      trace_.edges.add(frame, EdgeKind::kStep, age,
                       wave.value(cycles_, width) - wave.value(reached, width));
    }
    if constexpr (kIsTriangle) {
      trace_.edges.add(frame, EdgeKind::kBend, age, wave.slope(cycles_) - wave.slope(reached));
    }

    sweep(frame, wave, wave.step * age, width, wave.width, zero());
    return true;
  }

  Words phase_;
  Words master_;
  Vec cycles_;  ///< `phase_` as a float
  Vec width_;
  Vec value_;
  Vec slope_;
  Vec lag_;
  Vec largestBend_ = zero();
  Trace& trace_;
};

/// `state` has `kTracerRows` rows.
HWY_INLINE void traceWave(Wave wave, const Controls& controls, float lag, float* state,
                          Trace& trace) {
  static constexpr std::array kByWave{Tracer<Saw>::run, Tracer<Pulse>::run, Tracer<Triangle>::run,
                                      Tracer<Impulse>::run, Tracer<Bipolar>::run};
  kByWave[static_cast<std::size_t>(wave)](controls, lag, state, trace);
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
