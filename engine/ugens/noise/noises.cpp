// The noises that are new on every frame.
#include <hwy/foreach_target.h>

#include <array>
#include <bit>
#include <cstdint>

#include "engine/ugens/noise/dice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Those that remember one number at most.
class SimpleNoise final : public Ugen {
 public:
  enum Variant : std::uint8_t { kWhite, kClip, kBrown, kGray };

  explicit SimpleNoise(const UgenSetup& setup)
      : Ugen({.stateRows = Dice::kRows + 1}), colour_(setup.variant), seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    if (colour_ == kBrown) store(eitherSign(Dice(run, seed_).roll()), run.state, kLastRow);
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    Dice dice(run, seed_);
    const auto fill = [&dice, out = run.moving(), frames = run.frames](auto sample) {
      for (int i = 0; i < frames; ++i) store(sample(dice.roll()), out, i);
    };
    Vec last = load(run.state, kLastRow);
    switch (colour_) {
      case kWhite: fill([](Words bits) { return eitherSign(bits); }); break;
      case kClip: fill([](Words bits) { return hn::CopySign(splat(1), eitherSign(bits)); }); break;
      case kBrown: fill([&last](Words bits) { return last = walk(last, bits); }); break;
      default: fill([&last](Words bits) { return flipOneBit(last, bits); });
    }
    store(last, run.state, kLastRow);
  }

 private:
  static constexpr int kLastRow = Dice::kRows;

  /// It bounces off 1 and -1.
  HWY_INLINE static Vec walk(Vec from, Words bits) {
    constexpr float kLongestStride = 0.125F;
    const Vec to = hn::MulAdd(eitherSign(bits), splat(kLongestStride), from);
    return hn::MulSub(clamp(to, -1, 1), splat(2), to);
  }

  HWY_INLINE static Vec flipOneBit(Vec& word, Words bits) {
    const Words flipped =
        hn::BitCast(kWords, word) ^ (hn::Set(kWords, 1) << hn::ShiftRight<27>(bits));
    word = hn::BitCast(kFloats, flipped);
    return eitherSign(flipped);
  }

  int colour_;
  std::uint32_t seed_;
};

/// Voss's sum of random numbers, each held twice as long as the one before. As McCartney showed,
/// they can take turns, so that one changes on each frame.
class PinkNoise final : public Ugen {
 public:
  explicit PinkNoise(const UgenSetup& setup)
      : Ugen({.stateRows = kFirstTermRow + kTerms}),
        firstSlowTerm_(setup.rate == Rate::kAudio ? std::countr_zero(unsigned{kSliceFrames}) : 0),
        seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    {
      Dice dice(run, seed_);
      for (int k = 0; k < kTerms; ++k)
        store(termFrom(dice.roll(), k), run.state, kFirstTermRow + k);
    }
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    Dice dice(run, seed_);
    float* const terms = run.state + kFirstTermRow * kLanes;
    float* const out = run.moving();
    Words bits = dice.roll();
    Vec sum = renewSlowTerm(run, bits);
    store(hn::MulAdd(eitherSign(bits), splat(kWhiteLevel), sum), out);
    for (int i = 1, frames = run.frames; i < frames; ++i) {
      const int k = std::countr_zero(static_cast<unsigned>(i));
      bits = dice.roll();
      const Vec term = termFrom(bits, k);
      sum = sum + (term - load(terms, k));
      store(term, terms, k);
      store(hn::MulAdd(eitherSign(bits), splat(kWhiteLevel), sum), out, i);
    }
  }

 private:
  enum Row : std::uint8_t { kSlicesRow = Dice::kRows, kFirstTermRow };
  static constexpr int kTerms = 16;

  // scsynth's are all 1/16, and change at random times. These give its spectrum with regular ones.
  static constexpr float kWhiteLevel = 1.15F / 16;
  static constexpr auto kLevels = [] {
    std::array<float, kTerms> levels{0.7F, 0.86F, 0.95F};
    for (float& level : levels) level = (level > 0 ? level : 1) / 16;
    return levels;
  }();

  /// From the half of the bits that the white part hardly uses.
  HWY_INLINE static Vec termFrom(Words bits, int k) {
    return eitherSign(hn::ShiftLeft<16>(bits)) * splat(kLevels[k]);
  }

  /// The first frame of a slice is the turn of those that last a slice or more. Gives the sum.
  HWY_INLINE Vec renewSlowTerm(const UgenRun& run, Words bits) const {
    const Words slices = loadWords(run.state, kSlicesRow) + hn::Set(kWords, 1);
    storeWords(slices, run.state, kSlicesRow);
    const Words lowestBit = hn::AndNot(slices - hn::Set(kWords, 1), slices);
    Vec sum = zero();
    for (int k = 0; k < kTerms; ++k) {
      Vec term = load(run.state, kFirstTermRow + k);
      if (k >= firstSlowTerm_) {
        const auto isDue = lowestBit == hn::Set(kWords, bitFor(k - firstSlowTerm_));
        term = hn::IfThenElse(hn::RebindMask(kFloats, isDue), termFrom(bits, k), term);
        store(term, run.state, kFirstTermRow + k);
      }
      sum = sum + term;
    }
    return sum;
  }

  int firstSlowTerm_;
  std::uint32_t seed_;
};

class Dust final : public Ugen {
 public:
  enum Variant : std::uint8_t { kPositive, kEitherSign };

  explicit Dust(const UgenSetup& setup)
      : Ugen({.stateRows = Dice::kRows}),
        frameSeconds_(static_cast<float>(1 / setup.sampleRate())),
        lowest_(setup.variant == kPositive ? 0 : -1),
        seed_(setup.seed) {}

  void process(UgenRun& run) const noexcept override {
    Dice dice(run, seed_);
    // A number that falls below the chance is uniform below it, and so gives the height too.
    const Vec chance = first(run, 0) * splat(frameSeconds_);
    const Vec scale = splat(1 - lowest_) / chance;
    const Vec lowest = splat(lowest_);
    float* const out = run.moving();
    Vec least = splat(1);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      const Vec number = hn::Abs(eitherSign(dice.roll()));
      least = hn::Min(least, number);
      store(hn::IfThenElseZero(number < chance, hn::MulAdd(number, scale, lowest)), out, i);
    }
    if (!anyActive(run, least < chance)) store(zero(), run.steady());
  }

 private:
  float frameSeconds_;
  float lowest_;
  std::uint32_t seed_;
};

/// A chaotic map, from a random start.
class Crackle final : public Ugen {
 public:
  explicit Crackle(const UgenSetup& setup)
      : Ugen({.stateRows = Dice::kRows + 2}), seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    store(toCycles(Dice(run, seed_).roll()), run.state, kLastRow);
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    constexpr float kBias = 0.05F;
    constexpr float kHighest = 4;
    const Vec chaos = first(run, 0);
    float* const out = run.moving();
    Vec last = load(run.state, kLastRow);
    Vec earlier = load(run.state, kEarlierRow);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      const Vec next = hn::Abs(hn::MulSub(last, chaos, earlier + splat(kBias)));
      earlier = last;
      last = hn::IfThenElseZero(next < splat(kHighest), next);
      store(last, out, i);
    }
    store(last, run.state, kLastRow);
    store(earlier, run.state, kEarlierRow);
  }

 private:
  enum Row : std::uint8_t { kLastRow = Dice::kRows, kEarlierRow };

  std::uint32_t seed_;
};

}  // namespace

UgenTypes describeNoiseUgens() {
  return {{"WhiteNoise", "ak", 0, 1, makeUgen<SimpleNoise>, SimpleNoise::kWhite},
          {"ClipNoise", "ak", 0, 1, makeUgen<SimpleNoise>, SimpleNoise::kClip},
          {"BrownNoise", "ak", 0, 1, makeUgen<SimpleNoise>, SimpleNoise::kBrown},
          {"GrayNoise", "ak", 0, 1, makeUgen<SimpleNoise>, SimpleNoise::kGray},
          {"PinkNoise", "ak", 0, 1, makeUgen<PinkNoise>},
          {"Dust", "ak", 1, 1, makeUgen<Dust>, Dust::kPositive},
          {"Dust2", "ak", 1, 1, makeUgen<Dust>, Dust::kEitherSign},
          {"Crackle", "ak", 1, 1, makeUgen<Crackle>, 0,
           "Above a `chaosParam` of 2 it stays below 4, and does not blow up."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
