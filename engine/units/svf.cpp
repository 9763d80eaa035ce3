// The state-variable filter with trapezoidal integrators: the bilinear transform of the analog
// filter, tuned exactly at the cutoff, and stable however fast it is modulated.
#include "engine/units/catalog.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/units/svf.cpp"
#include <hwy/foreach_target.h>

#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kQRange{0.1F, 1000};

class Svf final : public KernelOf<Svf> {
 public:
  explicit Svf(const UnitSetup& setup)
      : KernelOf({.stateRows = 2}), rate_(static_cast<float>(setup.format.rate)) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal in = run.in[kIn];
    const Signal q = run.in[kQ];
    const Signal hertz = transpose(rows, run.frames, run.in[kCutoff], run.in[kPitch]);
    const bool moving = !hertz.steady() || !q.steady();
    const std::array out = run.out;
    Vec bandState = load(run.state, 0);
    Vec lowState = load(run.state, 1);
    Coefficients c = tune(load(hertz, 0), load(q, 0));
    for (int i = 0; i < run.frames; ++i) {
      if (moving) c = tune(load(hertz, i), load(q, i));
      // Each integrator's output is its state plus half a step. Keeping the steps apart from the
      // states keeps their precision at low cutoffs, where they are tiny.
      const Vec x = load(in, i);
      const Vec error = x - lowState;
      const Vec bandStep = hn::MulSub(c.cross, error, c.bandLoss * bandState);
      const Vec lowStep = hn::MulAdd(c.cross, bandState, c.through * error);
      const Vec band = (bandState + bandStep) * c.damping;
      const Vec low = lowState + lowStep;
      bandState = hn::MulAdd(splat(2), bandStep, bandState);
      lowState = hn::MulAdd(splat(2), lowStep, lowState);

      if (out[kLp].wanted) store(low, out[kLp].rows, i);
      if (out[kBp].wanted) store(band, out[kBp].rows, i);
      if (out[kHp].wanted) store(x - band - low, out[kHp].rows, i);
      if (out[kNotch].wanted) store(x - band, out[kNotch].rows, i);
      if (out[kAp].wanted) store(x - band - band, out[kAp].rows, i);
    }
    store(bandState, run.state, 0);
    store(lowState, run.state, 1);
  }

 private:
  enum Input : std::uint8_t { kIn, kCutoff, kPitch, kQ };
  enum Port : std::uint8_t { kLp, kBp, kHp, kNotch, kAp };

  /// With g = tan(pi cutoff / rate), k = 1 / q and d = 1 + g k + g^2:
  struct Coefficients {
    Vec damping;   ///< k
    Vec cross;     ///< g / d
    Vec through;   ///< g^2 / d
    Vec bandLoss;  ///< 1 - 1 / d
  };

  /// Written with the sine and cosine instead of their ratio, which grows without bound.
  [[nodiscard]] HWY_INLINE Coefficients tune(Vec hertz, Vec q) const {
    const Vec halfAngle = clamp(hertz * splat(0.5F / rate_), 0, 0.49F / 2);
    const Vec sin = sineNearZero(halfAngle);
    const Vec sinCos = sin * sineNearZero(splat(0.25F) - halfAngle);
    const Vec damping = splat(1) / clamp(q, kQRange);
    const Vec scale = splat(1) / hn::MulAdd(damping, sinCos, splat(1));
    const Vec cross = sinCos * scale;
    const Vec through = sin * sin * scale;
    return {damping, cross, through, hn::MulAdd(damping, cross, through)};
  }

  float rate_;
};

}  // namespace
}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace polebank {

const UnitType& svfUnit() {
  static const UnitType kType{
      .name = "svf",
      .help = "A two-pole state-variable filter.",
      .inputs = {{"in", 0, {}, "the signal"},
                 {"cutoff", 1000, {}, "Hz, from 0 to 0.49 of the rate"},
                 {"pitch", 0, {}, "semitones on top of cutoff"},
                 {"q", 0.7071, POLEBANK_SHARED(kQRange), "resonance"}},
      .outputs = {{"lp", "low-pass, 12 dB an octave"},
                  {"bp", "band-pass, with gain 1 at the cutoff"},
                  {"hp", "high-pass"},
                  {"notch", "band-reject"},
                  {"ap", "all-pass"}},
      .settings = {{"model", {"tpt"}, 0, {}, "trapezoidal integrators with no delay in the loop"}},
      .makeKernel = POLEBANK_KERNEL(Svf)};
  return kType;
}

}  // namespace polebank
#endif
