// Holds a ladder's amplitude by slowly turning a gain, which unlike a saturator adds no harmonics
// (Stilson 2006, appendix C).
#if defined(POLEBANK_UNITS_FILTER_AMPLITUDE_CONTROL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_FILTER_AMPLITUDE_CONTROL_INL_H
#undef POLEBANK_UNITS_FILTER_AMPLITUDE_CONTROL_INL_H
#else
#define POLEBANK_UNITS_FILTER_AMPLITUDE_CONTROL_INL_H
#endif

#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

class AmplitudeControl {
 public:
  static constexpr auto kKindNames = tableOf({"none", "gain", "q"});
  enum class Kind : std::uint8_t {
    kNone = kKindNames["none"],
    kGain = kKindNames["gain"],
    kQ = kKindNames["q"]
  };
  static constexpr int kRows = 3;
  static constexpr Range kLevelRange{0.001F, 8};
  static constexpr float kSingingQ = 200;

  /// The controller's constants at one cutoff, q and level.
  struct Tuned {
    Vec speed;       ///< of the follower
    Vec proportion;  ///< feedback given up for each unit of excess power
    Vec perPower;    ///< makes a sine at the level 1
    Vec resonance;   ///< the share of the critical gain before any is given up
    Vec leastCut;    ///< negative when singing
    Vec mostCut;
    Vec kick;
  };

  /// `resonance` is the share of the critical gain that `q` asks for.
  HWY_INLINE static Tuned tune(Kind kind, Vec frequency, float period, Vec q, Vec resonance,
                               Vec level) {
    // The follower must be slow beside the ringing, and beside any bass that passes.
    constexpr float kFastestHertz = 30;
    constexpr float kSlowestHertz = 1;
    const Vec followed =
        clamp(frequency * splat(0.125F), kSlowestHertz * period, kFastestHertz * period);
    const Mask sings = q >= splat(kSingingQ);
    level = clamp(level, kLevelRange);
    // A share x of the critical gain makes the ringing grow by x theta / 4 a frame. The proportion
    // makes the whole servo five times slower than its follower.
    return {
        .speed = followed * splat(2 * std::numbers::pi_v<float>),
        .proportion = splat(0.4F) * followed / hn::Max(frequency, followed * splat(8)),
        .perPower = splat(2) / (level * level),
        .resonance = hn::IfThenElse(sings, splat(1), resonance),
        .leastCut = hn::IfThenElseZero(sings, splat(-0.1F)),
        .mostCut = kind == Kind::kQ ? splat(1) : hn::IfThenElseZero(sings, splat(1) - resonance),
        .kick = hn::IfThenElseZero(sings, level * splat(0.5F))};
  }

  HWY_INLINE explicit AmplitudeControl(const float* rows) : state_(loadRows<kRows>(rows)) {}
  HWY_INLINE void save(float* rows) const { storeRows(state_, rows); }

  /// The share of the critical gain to feed back.
  [[nodiscard]] HWY_INLINE Vec resonance(const Tuned& c) const {
    const Vec cut = hn::MulAdd(c.proportion, power(c) - splat(1), state_[kIntegral]);
    return hn::NegMulAdd(within(cut, c), c.resonance, c.resonance);
  }

  /// An input that starts the song, and is gone by half the level.
  [[nodiscard]] HWY_INLINE Vec kick(const Tuned& c) const {
    return c.kick * hn::Max(hn::NegMulAdd(splat(4), power(c), splat(1)), zero());
  }

  /// What gain control turns the outputs down to. The margin keeps it clear of a steady song.
  [[nodiscard]] HWY_INLINE Vec gain(const Tuned& c) const {
    return splat(1) / hn::Sqrt(hn::Max(power(c) * splat(0.98F), splat(1)));
  }

  HWY_INLINE void hear(Vec out, const Tuned& c) {
    followPower(out * out, c.speed, state_[kRough], state_[kPower]);
    // The more a filter is damped, the less more damping does, so the integral speeds up with it.
    const Vec weight = (c.proportion + hn::Max(state_[kIntegral], zero())) * c.speed;
    const Vec excess = hn::Min(power(c) - splat(1), splat(8));
    state_[kIntegral] = within(hn::MulAdd(weight * splat(1.0F / 32), excess, state_[kIntegral]), c);
  }

 private:
  enum Row : std::uint8_t { kRough, kPower, kIntegral };

  [[nodiscard]] HWY_INLINE Vec power(const Tuned& c) const { return state_[kPower] * c.perPower; }

  HWY_INLINE static Vec within(Vec cut, const Tuned& c) {
    return hn::Min(hn::Max(cut, c.leastCut), c.mostCut);
  }

  Vecs<kRows> state_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
