// How the reverb mixes its channels. Every mix is orthogonal, so none adds or loses energy.
#if defined(POLEBANK_UNITS_EFFECT_REVERB_MIXING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_EFFECT_REVERB_MIXING_INL_H
#undef POLEBANK_UNITS_EFFECT_REVERB_MIXING_INL_H
#else
#define POLEBANK_UNITS_EFFECT_REVERB_MIXING_INL_H
#endif

#include <algorithm>
#include <array>

#include "engine/dsp/reverb_design.h"
#include "engine/simd/phase-inl.h"
#include "engine/simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr int kChannels = ReverbDesign::kChannels;

/// A vector of frames for each channel.
using Channels = std::array<Vec, kChannels>;

/// A bit for each channel that is turned over on its way in, or out to a side. These are bent
/// functions, which are equally like every row of a Hadamard matrix, and like each other as little
/// as can be: so no channel is favoured, not even at the lowest frequencies.
inline constexpr unsigned kInputSigns = 0x7888;
inline constexpr unsigned kLeftSigns = 0xe428;
inline constexpr unsigned kRightSigns = kLeftSigns ^ 0x55aaU;

HWY_INLINE Vec withSign(Vec value, unsigned signs, int channel) {
  return (signs >> channel & 1U) != 0 ? hn::Neg(value) : value;
}

/// As loud as one channel, if they are unrelated.
HWY_INLINE Vec mixDown(const Channels& channels, unsigned signs) {
  Vec sum = zero();
#pragma GCC unroll 16
  for (int i = 0; i < kChannels; ++i) sum = sum + withSign(channels[i], signs, i);
  return sum * splat(0.25F);
}

/// Hadamard's matrix, by which each channel gives a sixteenth of its energy to every other.
inline HWY_NOINLINE void mixAll(Channels& channels) {
  Channels mixed;
#pragma GCC unroll 16
  for (int i = 0; i < kChannels; ++i) mixed[i] = channels[i] * splat(0.25F);
#pragma GCC unroll 4
  for (int bit = 1; bit < kChannels; bit *= 2) {
#pragma GCC unroll 16
    for (int i = 0; i < kChannels; ++i) {
      if ((i & bit) != 0) continue;
      const Vec other = mixed[i + bit];
      mixed[i + bit] = mixed[i] - other;
      mixed[i] = mixed[i] + other;
    }
  }
#pragma GCC unroll 16
  for (int i = 0; i < kChannels; ++i) channels[i] = mixed[i];
}

/// Turns each pair of channels by an angle that grows with `clock`, which counts frames.
HWY_INLINE void rotatePairs(Channels& channels, const ReverbDesign& design, std::uint32_t clock) {
  const Words clocks = hn::Set(kWords, clock) + hn::BitCast(kWords, laneNumbers());
  for (int i = 0; i < kChannels / 2; ++i) {
    const Words phase = clocks * hn::Set(kWords, design.turns[i]);
    const Vec sin = sineOfPhase(phase);
    const Vec cos = cosineOfPhase(phase);
    const Vec first = channels[i];
    Vec& second = channels[i + kChannels / 2];
    channels[i] = hn::MulAdd(cos, first, sin * second);
    second = hn::MulSub(cos, second, sin * first);
  }
}

/// To vectors that run across channels, and back. The one at `group + frame` then has that frame
/// of the channels from `group` on, where `group` is a multiple of the lanes.
inline HWY_NOINLINE void transposeGroups(Channels& channels) {
  for (int group = 0; group < kChannels; group += kLanes) {
    Square square;
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) square[i] = channels[group + i];
    transposeSquare(square);
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) channels[group + i] = square[i];
  }
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
