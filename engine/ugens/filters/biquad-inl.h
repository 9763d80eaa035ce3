// A filter of two poles and two zeros, as scsynth has it and yet precise in floats.
//
// How a filter sounds while its cutoff moves depends on what its state stands for. scsynth uses the
// second direct form, w = x + b1 w1 + b2 w2, in doubles. In floats that would lose the tuning of a
// low cutoff, since b1 and b2 are then all but 2 and -1. So the same w is kept here as a position
// and a velocity, and the coefficients as their distances from 2 and -1. The change of variables is
// linear, so a straight line between two settings passes through the same filters in both.
#if defined(POLEBANK_UGENS_FILTERS_BIQUAD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_FILTERS_BIQUAD_INL_H
#undef POLEBANK_UGENS_FILTERS_BIQUAD_INL_H
#else
#define POLEBANK_UGENS_FILTERS_BIQUAD_INL_H
#endif

#include <cstdint>

#include "engine/ugens/filters/feedback-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A mass on a spring, which the input pushes.
struct Biquad {
  static constexpr int kRows = 6;

  Vec drive;      ///< the gain of the input
  Vec stiffness;  ///< 1 - b1 - b2
  Vec friction;   ///< 1 + b2

  // The output's shares of the mass's acceleration, velocity and position.
  Vec high;  ///< a0
  Vec band;  ///< a0 - a2
  Vec low;   ///< a0 + a1 + a2

  HWY_INLINE static Biquad from(const float* rows) {
    return {load(rows, 0), load(rows, 1), load(rows, 2),
            load(rows, 3), load(rows, 4), load(rows, 5)};
  }

  HWY_INLINE void save(float* rows) const {
    store(drive, rows, 0);
    store(stiffness, rows, 1);
    store(friction, rows, 2);
    store(high, rows, 3);
    store(band, rows, 4);
    store(low, rows, 5);
  }

  /// This, and `times` the other.
  [[nodiscard]] HWY_INLINE Biquad plus(Vec times, const Biquad& other) const {
    return {
        hn::MulAdd(times, other.drive, drive),       hn::MulAdd(times, other.stiffness, stiffness),
        hn::MulAdd(times, other.friction, friction), hn::MulAdd(times, other.high, high),
        hn::MulAdd(times, other.band, band),         hn::MulAdd(times, other.low, low)};
  }
};

struct Mass {
  Vec position;
  Vec velocity;

  /// Gives the acceleration.
  HWY_INLINE Vec push(Vec force, Vec stiffness, Vec friction) {
    const Vec acceleration =
        hn::NegMulAdd(stiffness, position, hn::NegMulAdd(friction, velocity, force));
    velocity = velocity + acceleration;
    position = position + velocity;
    return acceleration;
  }

  HWY_INLINE Vec filter(Vec in, const Biquad& biquad) {
    const Vec held = hn::MulAdd(biquad.band, velocity, biquad.low * position);
    return hn::MulAdd(biquad.high, push(biquad.drive * in, biquad.stiffness, biquad.friction),
                      held);
  }

  HWY_INLINE static Mass from(const float* rows) { return {load(rows, 0), load(rows, 1)}; }

  HWY_INLINE void save(float* rows) const {
    store(flushed(position), rows, 0);
    store(flushed(velocity), rows, 1);
  }
};

/// What a recipe is worked out from: the UGen's inputs at one frame.
struct Dials {
  const UgenRun& run;
  int frame;
  float period;  ///< of a frame, in seconds

  HWY_INLINE Vec operator[](int input) const { return load(run.in(input), frame); }

  /// The frequency, which all have as their second input, in cycles a frame.
  [[nodiscard]] HWY_INLINE Vec cycles() const { return (*this)[1] * splat(period); }
};

struct BiquadRecipe {
  enum Trait : std::uint8_t {
    kHasCutoff = 1,      ///< so its state must be guarded when that leaps
    kIsLate = 2,         ///< at control rate a change takes effect a frame later
    kFollowsFrames = 4,  ///< if all its dials are at audio rate, and else once a slice
  };

  Biquad (*design)(const Dials&);
  int dials;  ///< the inputs after the signal
  int traits;
};

/// Plays a recipe, in rows of state that its owner gives it.
class TunedBiquad {
 public:
  TunedBiquad(const BiquadRecipe& recipe, const UgenSetup& setup)
      : recipe_(recipe),
        period_(static_cast<float>(1 / setup.sampleRate())),
        followsFrames_(has(BiquadRecipe::kFollowsFrames)) {
    for (int i = 1; i <= recipe.dials; ++i) {
      followsFrames_ = followsFrames_ && setup.inputs[i].rate == Rate::kAudio;
    }
  }

  static int rowsFor(const BiquadRecipe& recipe) { return kDialRows + recipe.dials; }

  void start(const UgenRun& run, float* state) const {
    noteChanges(run, 1, recipe_.dials, state + kDialRows * kLanes);
    recipe_.design({run, 0, period_}).save(state + kBiquadRows * kLanes);
  }

  /// Returns false, and leaves `out` alone, if there is only silence.
  bool process(const UgenRun& run, float* state, float* out) const {
    float* const setting = state + kBiquadRows * kLanes;
    Mass mass = Mass::from(state);
    const Signal in = run.in(0);
    const int frames = run.frames;
    if (followsFrames_) {
      Biquad last = Biquad::from(setting);
      for (int i = 0; i < frames; ++i) {
        const Biquad next = recipe_.design({run, i, period_});
        guardLeapUp(last, next, mass);
        store(mass.filter(load(in, i), next), out, i);
        last = next;
      }
      last.save(setting);
    } else if (noteChanges(run, 1, recipe_.dials, state + kDialRows * kLanes)) {
      const Biquad next = recipe_.design({run, 0, period_});
      glide(run, Biquad::from(setting), next, mass, out);
      next.save(setting);
    } else if (isSilent(run, in) && isSilent(run, {state}) && isSilent(run, {state + kLanes})) {
      return false;
    } else {
      const Biquad biquad = Biquad::from(setting);
      for (int i = 0; i < frames; ++i) store(mass.filter(load(in, i), biquad), out, i);
    }
    mass.save(state);
    return true;
  }

 private:
  static constexpr int kBiquadRows = 2;
  static constexpr int kDialRows = kBiquadRows + Biquad::kRows;

  /// The ratio of stiffnesses three octaves apart. The state that suits one cutoff is as many times
  /// too large for another, and scsynth lets it all out as a bang. Leaps up to this wide keep their
  /// thump, which is part of the sound of many drums, and wider ones get no more.
  static constexpr float kWidestLeap = 64;

  [[nodiscard]] bool has(BiquadRecipe::Trait trait) const { return (recipe_.traits & trait) != 0; }

  /// Along a straight line, in steps of three frames as scsynth does.
  HWY_INLINE void glide(const UgenRun& run, const Biquad& from, const Biquad& to, Mass& mass,
                        float* out) const {
    constexpr int kStepFrames = 3;
    constexpr int kSteps = kSliceFrames / kStepFrames;
    static_assert(kSteps * kStepFrames == kSliceFrames - 1);
    const Signal in = run.in(0);
    guardLeapUp(from, to, mass);
    if (run.frames == 1) {
      store(mass.filter(load(in, 0), has(BiquadRecipe::kIsLate) ? from : to), out);
    } else {
      const Biquad way = to.plus(splat(-1), from);
      for (int step = 0; step < kSteps; ++step) {
        const Biquad biquad = from.plus(splat(static_cast<float>(step) * (1.0F / kSteps)), way);
#pragma GCC unroll 3
        for (int i = step * kStepFrames; i < (step + 1) * kStepFrames; ++i) {
          store(mass.filter(load(in, i), biquad), out, i);
        }
      }
      store(mass.filter(load(in, kSliceFrames - 1), to), out, kSliceFrames - 1);
    }
    guardLeapDown(from, to, mass);
  }

  /// The mass rests at the drive over the stiffness, and may now be much too far out.
  HWY_INLINE void guardLeapUp(const Biquad& from, const Biquad& to, Mass& mass) const {
    const Vec before = from.drive * to.stiffness;
    const Vec most = to.drive * from.stiffness * splat(kWidestLeap);
    if (!has(BiquadRecipe::kHasCutoff) || !any(before > most)) return;
    const Vec share = hn::IfThenElse(before > most, most / before, splat(1));
    mass = {mass.position * share, mass.velocity * share};
  }

  /// Where the drive follows the cutoff, the mass is in its place, but may be much too fast.
  HWY_INLINE void guardLeapDown(const Biquad& from, const Biquad& to, Mass& mass) const {
    const Vec most = to.drive * splat(kWidestLeap);
    if (!has(BiquadRecipe::kHasCutoff) || !any(from.drive > most)) return;
    const Vec slowed = mass.velocity * hn::Sqrt(most / from.drive);
    mass.velocity = hn::IfThenElse(from.drive > most, slowed, mass.velocity);
  }

  BiquadRecipe recipe_;
  float period_;
  bool followsFrames_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
