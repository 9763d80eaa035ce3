// Each stage counts down in integers, so that it takes its stated time however long that is, and so
// that a change of its time in mid-stage bends the curve instead of breaking it.
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kTimeRange{0, 600};

constexpr auto kInputs = tableOf<InputSpec>({
    {"gate", 0, {}, "open while above 0"},
    {"attack", 0.005, kTimeRange, "seconds to reach 1"},
    {"decay", 0.1, kTimeRange, "seconds from there to the sustain level"},
    {"sustain", 1, {}, "the level while the gate stays open"},
    {"release", 0.1, kTimeRange, "seconds to reach 0 once it closes"},
});

class Adsr final : public KernelOf<Adsr> {
 public:
  explicit Adsr(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows, .releasingRow = kReleasingRow}),
        rate_(static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    const Signal gate = run.in[kInputs["gate"]];
    const Signal sustain = run.in[kInputs["sustain"]];
    Envelope envelope(run.state);
    run.out[0].steady = gate.steady() && sustain.steady() && envelope.isAtRest(load(gate, 0));
    const int frames = run.out[0].steady ? 1 : run.frames;

    const Signal attack = run.in[kInputs["attack"]];
    const Signal decay = run.in[kInputs["decay"]];
    const Signal release = run.in[kInputs["release"]];
    float* out = run.out[0].rows;

    // Most often each lane stays in one stage, and only that stage's time has to be converted.
    envelope.follow(load(gate, 0) > zero());
    const Vec seconds = envelope.ofStage(load(attack, 0), load(decay, 0), load(release, 0));
    const Course first = envelope.course(countsPerFrame(seconds), load(sustain, 0));
    const bool staysOnCourse =
        allSteady(gate, sustain, attack, decay, release) && !envelope.peaksWithin(first, frames);
    store(envelope.advance(first), out, 0);
    if (staysOnCourse && !any(envelope.attacking)) {
#pragma GCC unroll 4
      for (int i = 1; i < frames; ++i) store(envelope.advance<false>(first), out, i);
    } else if (staysOnCourse) {
      for (int i = 1; i < frames; ++i) store(envelope.advance(first), out, i);
    } else {
      std::array<Rows, 3> rows;
      const auto convert = [this](Vec time) { return countsPerFrame(time); };
      const Signal attacks = map(rows[0].data(), frames, convert, attack);
      const Signal decays = map(rows[1].data(), frames, convert, decay);
      const Signal releases = map(rows[2].data(), frames, convert, release);
      for (int i = 1; i < frames; ++i) {
        envelope.follow(load(gate, i) > zero());
        const Vec step = envelope.ofStage(load(attacks, i), load(decays, i), load(releases, i));
        store(envelope.advance(envelope.course(step, load(sustain, i))), out, i);
      }
    }
    envelope.save(run.state);
  }

 private:
  enum StateRow : std::uint8_t {
    kOpenRow,
    kAttackingRow,
    kLeftRow,
    kFromRow,
    kLevelRow,
    kReleasingRow,
    kStateRows
  };
  using Counts = hn::Vec<hn::ScalableTag<std::int32_t>>;
  static constexpr int kWholeStage = 1 << 30;

  /// Where a stage leads, and how fast.
  struct Course {
    Counts step;
    Vec target;
  };

  struct Envelope {
    Mask open;
    Mask attacking;
    Counts left;  ///< of this stage, from kWholeStage to 0
    Vec from;     ///< the level at which the stage began
    Vec level;

    HWY_INLINE explicit Envelope(const float* state)
        : open(load(state, kOpenRow) > zero()),
          attacking(load(state, kAttackingRow) > zero()),
          left(hn::BitCast(kInts, load(state, kLeftRow))),
          from(load(state, kFromRow)),
          level(load(state, kLevelRow)) {}

    HWY_INLINE void save(float* state) const {
      store(oneIf(open), state, kOpenRow);
      store(oneIf(attacking), state, kAttackingRow);
      store(hn::BitCast(kFloats, left), state, kLeftRow);
      store(from, state, kFromRow);
      store(level, state, kLevelRow);
      store(oneIf(hn::Not(hn::Or(open, finished()))), state, kReleasingRow);
    }

    [[nodiscard]] HWY_INLINE Mask finished() const {
      return hn::RebindMask(kFloats, left == hn::Zero(kInts));
    }

    [[nodiscard]] HWY_INLINE bool isAtRest(Vec gate) const {
      return hn::AllTrue(kFloats, finished()) && !any(changesStage(gate > zero()));
    }

    [[nodiscard]] HWY_INLINE Mask changesStage(Mask gate) const {
      return hn::Or(hn::Xor(gate, open), hn::And(attacking, finished()));
    }

    /// Starts the next stage where the gate has changed or the attack has peaked.
    HWY_INLINE void follow(Mask gate) {
      const Mask changed = changesStage(gate);
      if (HWY_LIKELY(!any(changed))) return;
      attacking = hn::Or(hn::AndNot(changed, attacking), hn::AndNot(open, gate));
      open = gate;
      from = hn::IfThenElse(changed, level, from);
      left = hn::IfThenElse(hn::RebindMask(kInts, changed), hn::Set(kInts, kWholeStage), left);
    }

    [[nodiscard]] HWY_INLINE Vec ofStage(Vec attack, Vec decay, Vec release) const {
      return hn::IfThenElse(attacking, attack, hn::IfThenElse(open, decay, release));
    }

    [[nodiscard]] HWY_INLINE Course course(Vec step, Vec sustain) const {
      return {hn::BitCast(kInts, step),
              hn::IfThenElse(attacking, splat(1), hn::IfThenElseZero(open, sustain))};
    }

    /// It errs toward yes.
    [[nodiscard]] HWY_INLINE bool peaksWithin(const Course& course, int frames) const {
      const Vec reach = hn::ConvertTo(kFloats, course.step) * splat(static_cast<float>(frames + 1));
      return any(hn::And(attacking, hn::ConvertTo(kFloats, left) <= reach));
    }

    /// The counts are cubed as they are, and the height makes up for that, which saves a step.
    template <bool kMayAttack = true>
    HWY_INLINE Vec advance(const Course& course) {
      constexpr float kWhole = kWholeStage;
      left = hn::Max(left - course.step, hn::Zero(kInts));
      const Vec x = hn::ConvertTo(kFloats, left);
      const Vec bend =
          kMayAttack ? hn::IfThenElse(attacking, splat(kWhole * kWhole), x * x) : x * x;
      const Vec height = (from - course.target) * splat(1 / (kWhole * kWhole * kWhole));
      level = hn::MulAdd(height, bend * x, course.target);
      return level;
    }
  };

  /// The bits are those of Counts. Rounding up means that a stage never overstays by a frame.
  [[nodiscard]] HWY_INLINE Vec countsPerFrame(Vec seconds) const {
    const Vec length = hn::Max(hn::Round(clamp(seconds, kTimeRange) * splat(rate_)), splat(1));
    const Vec step = splat(kWholeStage) / length * splat(1 + 0x1p-23F);
    return hn::BitCast(kFloats, hn::ConvertTo(kInts, hn::Ceil(step)));
  }

  float rate_;
};

}  // namespace

UnitType describeAdsr() {
  return {.name = "adsr",
          .place = 160,
          .help =
              "An envelope. The attack is a straight line. Decay and release fall like an "
              "exponential, as (1 - t/T)^3, and arrive on time. Each stage starts from the level "
              "of the moment.",
          .inputs = kInputs,
          .outputs = {{"out", "the level"}},
          .make = Adsr::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
