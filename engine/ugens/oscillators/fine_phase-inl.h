// A phase with 56 bits, to which any float of cycles can be added without loss. An oscillator that
// is a clock needs them: with 32, one at 1 Hz would be 20 ms out after an hour.
#if defined(POLEBANK_UGENS_OSCILLATORS_FINE_PHASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_OSCILLATORS_FINE_PHASE_INL_H
#undef POLEBANK_UGENS_OSCILLATORS_FINE_PHASE_INL_H
#else
#define POLEBANK_UGENS_OSCILLATORS_FINE_PHASE_INL_H
#endif

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class FinePhase {
 public:
  static constexpr int kRows = 2;

  /// An amount to add. Whatever is not a usable number becomes a whole number of cycles.
  struct Step {
    HWY_INLINE explicit Step(Vec wanted) : cycles(clamp(wanted, -kMostCycles, kMostCycles)) {
      const Vec scaled = (cycles - hn::Floor(cycles + splat(0.5F))) * splat(kFullCycle);
      const Ints whole = hn::NearestInt(scaled);
      coarse = hn::BitCast(kWords, whole);
      fine = hn::NearestInt((scaled - hn::ConvertTo(kFloats, whole)) * splat(1 << kFineBits));
    }

    Vec cycles;
    Words coarse{};
    Ints fine{};
  };

  /// From the first rows of `state`.
  HWY_INLINE explicit FinePhase(const float* state)
      : coarse_(loadWords(state, 0)), fine_(hn::BitCast(kInts, load(state, 1))) {}

  HWY_INLINE void save(float* state) const {
    storeWords(now(), state, 0);
    store(hn::BitCast(kFloats, fine_ & splatInt((1 << kFineBits) - 1)), state, 1);
  }

  /// Its top 32 bits.
  [[nodiscard]] HWY_INLINE Words now() const {
    return coarse_ + hn::BitCast(kWords, hn::ShiftRight<kFineBits>(fine_));
  }

  /// There is room for two slices of steps before it must be saved.
  HWY_INLINE void add(const Step& step) {
    coarse_ = coarse_ + step.coarse;
    fine_ = fine_ + step.fine;
  }

  /// Adds, and counts the cycles that began, or going backwards were left.
  HWY_INLINE Vec addAndCount(const Step& step) {
    const Vec before = toCycles(now());
    add(step);
    return countWraps(before, toCycles(now()), step.cycles);
  }

 private:
  static constexpr int kFineBits = 24;
  static constexpr float kMostCycles = 0x1p20F;

  Words coarse_;
  Ints fine_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
