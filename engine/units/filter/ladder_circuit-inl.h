// A ladder's loop with all that can be built around it: a saturator, amplitude control, the taps
// and the ceiling.
#if defined(POLEBANK_UNITS_FILTER_LADDER_CIRCUIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_LADDER_CIRCUIT_INL_H
#undef POLEBANK_UNITS_FILTER_LADDER_CIRCUIT_INL_H
#else
#define POLEBANK_UNITS_FILTER_LADDER_CIRCUIT_INL_H
#endif

#include "engine/units/filter/amplitude_control-inl.h"
#include "engine/units/filter/ladder_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr Range kLadderQRange{0.5F, 1000};
inline constexpr Range kDriveRange{0, 100};

/// The share of the critical gain that gives a Q.
template <int kStages>
HWY_INLINE Vec resonanceFor(Vec q) {
  constexpr float kConstant = ladder::qConstant(kStages);
  return splat(1) - splat(kConstant) / (clamp(q, kLadderQRange) + splat(kConstant - 0.5F));
}

/// u / sqrt(1 + c u^2), after a gain that brings a full-scale input out at full scale.
class Saturator {
 public:
  HWY_INLINE Saturator(Vec drive, Vec q, bool maySing) {
    drive = clamp(drive, kDriveRange);
    const Vec gainSquared = hn::MulAdd(drive, drive, splat(1));
    gain_ = hn::Sqrt(gainSquared);
    curve_ = drive * drive / gainSquared;
    // Extra loop gain makes the filter sing. In proportion to the curve that must tame it, it
    // gives about the same level at any drive.
    const Vec pastThreshold = splat(1) - splat(ladder::kDrivenSingingQ) /
                                             clamp(q, ladder::kDrivenSingingQ, kLadderQRange.high);
    excess_ = splat(maySing ? ladder::kMostExcess : 0) * curve_ * pastThreshold;
  }

  [[nodiscard]] HWY_INLINE Vec input(Vec in) const {
    return hn::MulAdd(in, gain_, excess_ * splat(kNudge));
  }
  [[nodiscard]] HWY_INLINE Vec resonance(Vec plain) const {
    return hn::MulAdd(plain, excess_, plain);
  }
  HWY_INLINE Vec operator()(Vec u) const {
    return u / hn::Sqrt(hn::MulAdd(curve_ * u, u, splat(1)));
  }

 private:
  static constexpr float kNudge = 1e-3F;  ///< starts the song, as noise does in a circuit

  Vec gain_;
  Vec curve_;
  Vec excess_;
};

/// Its state is in registers from when it is made until `save`.
template <class Loop>
class LadderCircuit {
 public:
  static constexpr int kRows = Loop::kRows + AmplitudeControl::kRows;

  /// What stays the same for a run.
  struct Wiring {
    Loop loop;
    float criticalGain;
    AmplitudeControl::Kind control;
    bool hasTaps;
  };

  struct Knobs {
    /// `frequency` is in cycles a step, and `period` is the length of a step in seconds.
    HWY_INLINE Knobs(const Wiring& wiring, Vec frequency, float period, Vec q, Vec level)
        : loop(wiring.loop.tune(frequency)),
          resonance(resonanceFor<Loop::kStages>(q)),
          height(Ceiling::heightFor(clamp(q, kLadderQRange))) {
      if (wiring.control == AmplitudeControl::Kind::kNone) return;
      control = AmplitudeControl::tune(wiring.control, frequency, period, q, resonance, level);
    }

    Loop::Tuned loop;
    Vec resonance;
    Vec height;
    AmplitudeControl::Tuned control{};
  };

  HWY_INLINE LadderCircuit(const Wiring& wiring, const float* rows)
      : wiring_(wiring), state_(loadRows<Loop::kRows>(rows)), control_(rows + kControlRows) {}

  HWY_INLINE void save(float* rows) const {
    storeRows(state_, rows);
    control_.save(rows + kControlRows);
  }

  /// Only the first output is held under the ceiling, and without taps it is the only one.
  template <class Shape>
  HWY_INLINE Vecs<kLadderPorts> step(Vec in, const Knobs& knobs, const Ceiling& ceiling,
                                     Shape shape) {
    const bool isControlled = wiring_.control != AmplitudeControl::Kind::kNone;
    const Vec resonance = isControlled ? control_.resonance(knobs.control) : knobs.resonance;
    if (isControlled) in = in + control_.kick(knobs.control);

    Vecs<Loop::kRows> before = state_;
    Vec out =
        wiring_.loop.step(state_, knobs.loop, in, resonance * splat(wiring_.criticalGain), shape);
    if (Ceiling::isNear(hn::Abs(out), knobs.height)) {
      const Vec factor = ceiling.factor(hn::Abs(out), knobs.height);
      scale(before, factor);
      scale(state_, factor);
      out = out * factor;
    }

    Vecs<kLadderPorts> outputs{out, zero(), zero(), zero(), zero(), zero()};
    if (wiring_.hasTaps) {
      outputs = mixTaps(out, wiring_.loop.taps(before, state_, knobs.loop),
                        Loop::differenceGain(knobs.loop));
    }
    if (isControlled) control_.hear(out, knobs.control);
    if (wiring_.control == AmplitudeControl::Kind::kGain) {
      scale(outputs, control_.gain(knobs.control));
    }
    return outputs;
  }

 private:
  static constexpr std::ptrdiff_t kControlRows = Loop::kRows * kLanes;

  const Wiring& wiring_;
  Vecs<Loop::kRows> state_;
  AmplitudeControl control_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
