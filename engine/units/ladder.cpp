// Stilson's X1 ladder (see engine/dsp/x1.h), retuned at every frame, with a saturator where the
// feedback meets the input.
#include "engine/dsp/x1.h"
#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/ladder.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kQRange{0.5F, 1000};
constexpr Range kDriveRange{0, 100};

class Ladder final : public KernelOf<Ladder> {
 public:
  explicit Ladder(const UnitSetup& setup)
      : KernelOf({.stateRows = kStages + 1}),
        period_(1 / static_cast<float>(setup.format.rate)),
        tuning_(x1::tuning()) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const Signal hertz = transpose(rows[0], run.frames, run.in[kCutoff], run.in[kPitch]);
    const Signal in = run.in[kIn];
    const Signal q = run.in[kQ];
    const Signal drive = run.in[kDrive];
    const Signal feedback = map(rows[1].data(), run.frames, [](Vec v) { return gainFor(v); }, q);

    if (isAlways(drive, 0)) {
      filter(run, hertz,
             [=](int i, Vec out) { return hn::NegMulAdd(load(feedback, i), out, load(in, i)); });
      return;
    }
    const bool moving = !drive.steady() || !q.steady();
    Saturator saturator(load(drive, 0), load(q, 0));
    filter(run, hertz, [&](int i, Vec out) {
      if (moving) saturator = Saturator(load(drive, i), load(q, i));
      return saturator.mix(load(in, i), load(feedback, i), out);
    });
  }

 private:
  enum Input : std::uint8_t { kIn, kCutoff, kPitch, kQ, kDrive };
  static constexpr int kStages = 4;

  /// Stilson's equation 3.82.
  HWY_INLINE static Vec gainFor(Vec q) {
    return splat(x1::kCriticalGain) * (splat(1) - splat(2) / (clamp(q, kQRange) + splat(1.5F)));
  }

  /// u / sqrt(1 + c u^2), after a gain that brings a full-scale input out at full scale. At a drive
  /// of 0 it changes nothing, not even the last bit.
  class Saturator {
   public:
    HWY_INLINE Saturator(Vec drive, Vec q) {
      drive = clamp(drive, kDriveRange);
      const Vec gainSquared = hn::MulAdd(drive, drive, splat(1));
      gain_ = hn::Sqrt(gainSquared);
      curve_ = drive * drive / gainSquared;
      // Extra loop gain makes the filter sing. In proportion to the curve that must tame it, it
      // gives about the same level at any drive.
      const Vec pastThreshold = splat(1) - splat(kSingingQ) / clamp(q, kSingingQ, kQRange.high);
      excess_ = splat(kMostExcess) * curve_ * pastThreshold;
    }

    [[nodiscard]] HWY_INLINE Vec mix(Vec in, Vec feedback, Vec out) const {
      const Vec driven = hn::MulAdd(in, gain_, excess_ * splat(kNudge));
      const Vec u = hn::NegMulAdd(hn::MulAdd(feedback, excess_, feedback), out, driven);
      return u / hn::Sqrt(hn::MulAdd(curve_ * u, u, splat(1)));
    }

   private:
    static constexpr float kSingingQ = 100;
    static constexpr float kMostExcess = 0.3F;
    static constexpr float kNudge = 1e-3F;  ///< starts the song, as noise does in a circuit

    Vec gain_;
    Vec curve_;
    Vec excess_;
  };

  struct Coefficients {
    Vec g;
    Vec zero;
    Vec level;  ///< undoes the stages' gain at DC, (1 + z0)^4
  };

  [[nodiscard]] HWY_INLINE Coefficients tune(Vec hertz) const {
    const Vec frequency = clamp(hertz * splat(period_), 0, x1::kHighestCutoff);
    const Vec g = frequency * evaluate(tuning_, frequency);
    const Vec zero = hn::MulAdd(g, splat(x1::kZeroSlope), splat(x1::kZeroAtDc));
    const Vec twoStages = (zero + splat(1)) * (zero + splat(1));
    return {g, zero, splat(1) / (twoStages * twoStages)};
  }

  /// `mix(frame, last output)` gives the first stage's input.
  template <class Mix>
  HWY_INLINE void filter(Run& run, Signal hertz, Mix mix) const {
    std::array<Vec, kStages + 1> last;  // the input, then each stage's output, a frame ago
    for (int s = 0; s <= kStages; ++s) last[s] = load(run.state, s);
    float* out = run.out[0].rows;
    const int frames = run.frames;
    Coefficients c = tune(load(hertz, 0));
    for (int i = 0; i < frames; ++i) {
      if (!hertz.steady()) c = tune(load(hertz, i));
      Vec x = mix(i, last[kStages]);
#pragma GCC unroll 4
      for (int s = 0; s < kStages; ++s) {
        // What depends on the past alone comes first, which leaves one operation a stage in the
        // chain that the next frame has to wait for.
        const Vec past = hn::MulAdd(c.g, hn::MulSub(c.zero, last[s], last[s + 1]), last[s + 1]);
        last[s] = x;
        x = hn::MulAdd(c.g, x, past);
      }
      last[kStages] = x;
      store(x * c.level, out, i);
    }
    for (int s = 0; s <= kStages; ++s) store(last[s], run.state, s);
  }

  float period_;
  x1::Tuning tuning_;
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& ladderUnit() {
  static const UnitType kType{
      .name = "ladder",
      .help =
          "A four-pole resonant low-pass after the Moog ladder. As in the circuit, resonance "
          "thins the pass band, from gain 1 at the lowest q to 0.2 at the highest.",
      .inputs = {{"in", 0, {}, "the signal"},
                 {"cutoff", 1000, {}, "Hz at which it rings, from 0 to 0.45 of the rate"},
                 {"pitch", 0, {}, "semitones on top of cutoff"},
                 {"q", 0.5, POLEBANK_SHARED(kQRange), "resonance"},
                 {"drive", 0, POLEBANK_SHARED(kDriveRange),
                  "saturation; 0 is linear. With a drive of 0.5 or more and a q of 200 or more "
                  "the filter oscillates by itself"}},
      .outputs = {{"out", "low-pass, 24 dB an octave"}},
      .settings = {{"model", {"x1"}, 0, {}, "Stilson's X1"}},
      .makeKernel = POLEBANK_KERNEL(Ladder)};
  return kType;
}

}  // namespace polebank
#endif
