// Random numbers as a hash of a counter: no state to seed, and the same on every target.
#if defined(POLEBANK_SIMD_RANDOM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_SIMD_RANDOM_INL_H
#undef POLEBANK_SIMD_RANDOM_INL_H
#else
#define POLEBANK_SIMD_RANDOM_INL_H
#endif

#include "engine/simd/phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// Mixes every bit into every other. The constants are those of MurmurHash3's finaliser.
HWY_INLINE Words scramble(Words x) {
  x = (x ^ hn::ShiftRight<16>(x)) * hn::Set(kWords, 0x85ebca6bU);
  x = (x ^ hn::ShiftRight<13>(x)) * hn::Set(kWords, 0xc2b2ae35U);
  return x ^ hn::ShiftRight<16>(x);
}

/// Names a sequence for each voice of one node.
HWY_INLINE Words streamOf(const std::uint32_t* noteSerials, std::uint32_t nodeSeed) {
  return scramble(scramble(hn::Load(kWords, noteSerials)) + hn::Set(kWords, nodeSeed));
}

/// Number `index` of `stream`, uniform from -1 to 1.
HWY_INLINE Vec randomAt(Words stream, Words index) {
  return hn::MulSub(toCycles(scramble(scramble(index) ^ stream)), splat(2), splat(1));
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
