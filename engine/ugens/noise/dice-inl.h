// A UGen's random numbers.
#if defined(POLEBANK_UGENS_NOISE_DICE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_NOISE_DICE_INL_H
#undef POLEBANK_UGENS_NOISE_DICE_INL_H
#else
#define POLEBANK_UGENS_NOISE_DICE_INL_H
#endif

#include <cstdint>

#include "engine/ugens/ugen-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// The part of a Synth's seed that chooses its sequences. RandSeed counts its triggers in the rest,
/// so that the same seed given again is still a change, and starts them afresh.
inline constexpr std::uint32_t kSeedBits = 0xff'ffff;

/// Uniform from -1 to 1.
HWY_INLINE Vec eitherSign(Words bits) {
  return hn::ConvertTo(kFloats, hn::BitCast(kInts, bits)) * splat(0x1p-31F);
}

/// A sequence for each lane, which depends on nothing but the Synth's seed and the UGen's.
class Dice {
 public:
  static constexpr int kRows = 2;

  HWY_INLINE Dice(const UgenRun& run, std::uint32_t ugenSeed, int firstRow = 0)
      : rows_(run.state + firstRow * kLanes), counter_(loadWords(rows_, kCounterRow)) {
    const Words seeds = hn::Load(kWords, run.pass.synths.seeds.data());
    const Words mark = hn::Not(seeds);  // so that a new Synth's zero is no match
    const auto isKnown = mark == loadWords(rows_, kSeedRow);
    if (!anyActive(run, hn::Not(hn::RebindMask(kFloats, isKnown)))) return;
    const Words own = scramble(seeds & hn::Set(kWords, kSeedBits)) + hn::Set(kWords, ugenSeed);
    counter_ = hn::IfThenElse(isKnown, counter_, scramble(own));
    storeWords(mark, rows_, kSeedRow);
  }

  Dice(const Dice&) = delete;
  Dice& operator=(const Dice&) = delete;
  HWY_INLINE ~Dice() { storeWords(counter_, rows_, kCounterRow); }

  HWY_INLINE Words roll() {
    counter_ = counter_ + hn::Set(kWords, kGoldenStep);
    return scramble(counter_);
  }

  /// The other lanes keep their place.
  HWY_INLINE Words roll(Mask lanes) {
    counter_ =
        counter_ + hn::IfThenElseZero(hn::RebindMask(kWords, lanes), hn::Set(kWords, kGoldenStep));
    return scramble(counter_);
  }

 private:
  enum Row : std::uint8_t { kCounterRow, kSeedRow };
  static constexpr std::uint32_t kGoldenStep = 0x9e37'79b9;

  float* rows_;
  Words counter_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
