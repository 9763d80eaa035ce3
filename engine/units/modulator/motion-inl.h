// Levels that move slowly, and the triggers that set them going.
#if defined(POLEBANK_UNITS_MODULATOR_MOTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_MODULATOR_MOTION_INL_H
#undef POLEBANK_UNITS_MODULATOR_MOTION_INL_H
#else
#define POLEBANK_UNITS_MODULATOR_MOTION_INL_H
#endif

#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Kahan's sum, which keeps what each addition rounds away. At a high rate a slow glide takes steps
/// smaller than the last bit of a float, and a plain sum would stall short of its target.
struct Accumulator {
  /// The carry has the row after `row`.
  HWY_INLINE Accumulator(const float* state, int row)
      : value(load(state, row)), carry(load(state, row + 1)) {}

  HWY_INLINE void save(float* state, int row) const {
    store(value, state, row);
    store(carry, state, row + 1);
  }

  HWY_INLINE void add(Vec step) {
    const Vec owed = step + carry;
    const Vec sum = value + owed;
    carry = owed - (sum - value);
    value = sum;
  }

  HWY_INLINE void set(Mask lanes, Vec to) {
    value = hn::IfThenElse(lanes, to, value);
    carry = hn::IfThenZeroElse(lanes, carry);
  }

  /// Goes `speed` of the way to `target`.
  HWY_INLINE void approach(Vec target, Vec speed) { add(speed * (target - value)); }

  Vec value;
  Vec carry;
};

/// How much of the way a one-pole lag goes in a frame, if its time constant is that many frames.
HWY_INLINE Vec speedOfLag(Vec frames) {
  return hn::Neg(exponentialLessOne(splat(-1) / hn::Max(frames, splat(0.02F))));
}

/// The same for an input that gives the time constant in seconds.
inline HWY_NOINLINE Signal speedsOfLag(Rows& rows, int frames, Signal seconds, Range range,
                                       float rate) {
  for (int i = 0; i < (seconds.steady() ? 1 : frames); ++i) {
    store(speedOfLag(clamp(load(seconds, i), range) * splat(rate)), rows.data(), i);
  }
  return {rows.data(), seconds.steady() ? 0 : kLanes};
}

/// `held` rises with `size` at once, and falls by `speed` of itself in a frame.
HWY_INLINE Vec holdPeak(Vec held, Vec size, Vec speed) {
  return hn::Max(size, hn::NegMulAdd(speed, held, held));
}

/// An input that is open while it is above 0.
class Gate {
 public:
  HWY_INLINE Gate(const float* state, int row) : open_(load(state, row) > zero()) {}

  HWY_INLINE void save(float* state, int row) const { store(oneIf(open_), state, row); }

  [[nodiscard]] HWY_INLINE Mask isOpen() const { return open_; }
  [[nodiscard]] HWY_INLINE Mask changesAt(Vec in) const { return hn::Xor(open_, in > zero()); }

  /// Takes the next frame, and tells which lanes it triggers.
  HWY_INLINE Mask risesAt(Vec in) {
    const Mask wasOpen = open_;
    open_ = in > zero();
    return hn::AndNot(wasOpen, open_);
  }

 private:
  Mask open_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
