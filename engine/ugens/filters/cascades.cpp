// The UGens that are chains of one-pole filters.
#include <hwy/foreach_target.h>

#include <array>
#include <numbers>

#include "engine/ugens/filters/feedback-inl.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// Four bilinear low-passes in a loop that has no delay, and is solved for its output (Fontana
/// 2007, "Preserving the structure of the Moog VCF in the digital domain").
class MoogFf final : public Ugen {
 public:
  enum Input : std::uint8_t { kIn, kHertz, kGain, kReset };

  explicit MoogFf(const UgenSetup& setup)
      : Ugen({.stateRows = kPoles, .rampedInputs = bitFor(kGain)}),
        period_(static_cast<float>(1 / setup.sampleRate())) {}

  void process(UgenRun& run) const noexcept override {
    const Tangent tangent(clamp(first(run, kHertz) * splat(period_), 0, 0.4995F));
    const Vec g = tangent.rise / (tangent.rise + tangent.run);
    const Vec through = (g * g) * (g * g);
    const Signal in = run.in(kIn);
    const Signal gains = run.in(kGain);
    Vecs<kPoles> state = loadRows<kPoles>(run.state);
    for (Vec& each : state) each = hn::IfThenZeroElse(first(run, kReset) > zero(), each);
    float* const out = run.moving();
    const int frames = run.frames;
    for (int i = 0; i < frames; ++i) {
      const Vec feedback = clamp(load(gains, i), 0, 4);
      const Vec share = splat(1) / hn::MulAdd(through, feedback, splat(1));
      const Vec held =
          hn::MulAdd(g * g, hn::MulAdd(g, state[0], state[1]), hn::MulAdd(g, state[2], state[3]));
      const Vec y = hn::MulAdd(through, load(in, i), held) * share;
      store(y, out, i);
      Vec x = hn::NegMulAdd(feedback, y, load(in, i));
#pragma GCC unroll 4
      for (Vec& each : state) {
        const Vec next = hn::MulAdd(g, x, each);
        each = hn::MulAdd(g, hn::NegMulAdd(splat(2), next, x), next);
        x = next;
      }
    }
    for (int i = 0; i < kPoles; ++i) store(flushed(state[i]), run.state, i);
  }

 private:
  static constexpr int kPoles = 4;

  float period_;
};

/// Two chains of all-passes whose phases stay a quarter of a cycle apart. The corners are Bernie
/// Hutchins's, from Electronotes, for a band from 15 Hz to 15 kHz.
class QuadraturePair {
 public:
  static constexpr int kStages = 6;
  static constexpr int kRows = 2 * kStages;

  explicit QuadraturePair(double rate) {
    constexpr double kLowestHertz = 15;
    constexpr std::array<double, kRows> kCorners{0.3609,   2.7412,   11.1573,  44.7581,
                                                 179.6242, 798.4578, 1.2524,   5.5671,
                                                 22.3423,  89.6271,  364.7914, 2770.1114};
    for (int i = 0; i < kRows; ++i) {
      const double tangent = std::numbers::pi * kLowestHertz * kCorners[i] / rate;
      speeds_[i] = static_cast<float>(tangent / (1 + tangent));
    }
  }

  /// It has the first rows of the UGen's state, and its first input.
  HWY_NOINLINE void split(const UgenRun& run, float* leading, float* lagging) const {
    Vecs<kRows> state = loadRows<kRows>(run.state);
    const Signal in = run.in(0);
    const int frames = run.frames;
    for (int i = 0; i < frames; ++i) {
      Vecs<2> chains{load(in, i), load(in, i)};
#pragma GCC unroll 12
      for (int stage = 0; stage < kRows; ++stage) {
        Vec& x = chains[stage / kStages];
        x = hn::MulSub(splat(2), onePole(x, splat(speeds_[stage]), state[stage]), x);
      }
      store(chains[0], leading, i);
      store(chains[1], lagging, i);
    }
    for (int i = 0; i < kRows; ++i) store(flushed(state[i]), run.state, i);
  }

 private:
  std::array<float, kRows> speeds_{};
};

class Hilbert final : public Ugen {
 public:
  explicit Hilbert(const UgenSetup& setup)
      : Ugen({.stateRows = QuadraturePair::kRows}), pair_(setup.sampleRate()) {}

  void process(UgenRun& run) const noexcept override {
    pair_.split(run, run.moving(0), run.moving(1));
  }

 private:
  QuadraturePair pair_;
};

class FreqShift final : public Ugen {
 public:
  enum Input : std::uint8_t { kIn, kHertz, kRadians };

  explicit FreqShift(const UgenSetup& setup)
      : Ugen({.stateRows = kPhaseRow + 1, .rampedInputs = bitFor(kRadians)}),
        pair_(setup.sampleRate()),
        rate_(static_cast<float>(setup.sampleRate())) {}

  void process(UgenRun& run) const noexcept override {
    float* const out = run.moving();
    Rows other;
    pair_.split(run, out, other.data());
    Words phase = loadWords(run.state, kPhaseRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec offset = load(run.in(kRadians), i) * splat(std::numbers::inv_pi_v<float> / 2);
      const Vec cycles = toSignedCycles(phase) + offset;
      store(load(out, i) * sine(cycles + splat(0.25F)) + load(other.data(), i) * sine(cycles), out,
            i);
      const Vec step = cyclesPerFrame(load(run.in(kHertz), i), rate_);
      phase = phase + toPhase(hn::IfThenZeroElse(hn::IsNaN(step), step));
    }
    storeWords(phase, run.state, kPhaseRow);
  }

 private:
  static constexpr int kPhaseRow = QuadraturePair::kRows;

  QuadraturePair pair_;
  float rate_;
};

}  // namespace

UgenTypes describeCascadeUgens() {
  return {{"MoogFF", "ak", 4, 1, makeUgen<MoogFf>, 0,
           "Past Nyquist it is wide open, where scsynth's falls silent."},
          {"Hilbert", "a", 1, 2, makeUgen<Hilbert>},
          {"FreqShift", "a", 3, 1, makeUgen<FreqShift>, 0,
           "It starts at its `phase`, which scsynth 3.13 ignores unless that or `freq` is at audio "
           "rate."}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
