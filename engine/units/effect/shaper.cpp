// A curve makes harmonics without end, so it is applied at several times the rate. For a curve with
// corners that is not enough, and it is also averaged along the line from each sample to the next
// (Parker, Zavalishin and Le Bivic 2016).
#include <hwy/foreach_target.h>

#include <algorithm>
#include <cmath>

#include "engine/dsp/band.h"
#include "engine/units/filter/oversampling-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"drive", 1, {}, "what it is multiplied by before the curve"},
    {"bias", 0, {}, "added after the drive, for even harmonics; silence still gives silence"},
});
constexpr auto kShapes = tableOf({"tanh", "soft", "clip", "fold", "rectify", "sine"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"shape",
     kShapes,
     0,
     {},
     "soft is a cubic that levels off at 1.5; fold turns back at 1 and -1, and sine does so "
     "smoothly; rectify is the size"},
    {"quality",
     kQualityNames,
     kQualityNames["normal"],
     {},
     "each step doubles the rate and the cost"},
});

/// What a corner whose slope rises by 1 adds to the mean of a curve from `reach` before a point to
/// as far after it. Unlike a difference of integrals, this stays exact as the reach shrinks.
HWY_INLINE Vec rounding(Vec distance, Vec reach) {
  const Vec within = hn::Max(reach - hn::Abs(distance), zero());
  return within * within / hn::Max(splat(4) * reach, splat(1e-20F));
}

HWY_INLINE Vec meanOfClip(Vec x, Vec reach) {
  const Vec size = hn::Abs(x);
  const Vec mean =
      hn::Min(size, splat(1)) - rounding(size - splat(1), reach) + rounding(size + splat(1), reach);
  return hn::CopySign(clamp(mean, 0, 1), x);
}

HWY_INLINE Vec folded(Vec x) {
  return splat(4) * foldToQuarter(x * splat(0.25F));
}

HWY_INLINE Vec meanOfFold(Vec x, Vec reach) {
  const Vec y = folded(x);
  const Vec near = y - hn::CopySign(splat(2) * rounding(splat(1) - hn::Abs(y), reach), y);
  const Mask isFar = reach > splat(1);
  if (HWY_LIKELY(!any(isFar))) return near;
  // Over several corners it is the difference of the integral, which is parabolas end to end.
  const auto integral = [](Vec at) {
    const Vec ahead = folded(at - splat(1));
    return ahead * hn::NegMulAdd(splat(0.5F), hn::Abs(ahead), splat(1));
  };
  return hn::IfThenElse(isFar, (integral(x + reach) - integral(x - reach)) / (reach + reach), near);
}

HWY_INLINE Vec softCubic(Vec x) {
  x = clamp(x, -1.5F, 1.5F);
  return x * hn::NegMulAdd(splat(4.0F / 27), x * x, splat(1));
}

class Shaper final : public KernelOf<Shaper> {
 public:
  explicit Shaper(const UnitSetup& setup)
      : KernelOf({.stateRows = kFilterRows + 2 * rowsFor(doublingsFor(setup))}),
        shape_(setup.choice(kSettings["shape"])),
        doublings_(doublingsFor(setup)) {}

  void process(Run& run) noexcept override {
    const Signal in = run.in[kInputs["in"]];
    const Signal drive = run.in[kInputs["drive"]];
    const Signal bias = run.in[kInputs["bias"]];
    float* const upRows = run.state + kFilterRows * kLanes;
    float* const downRows = upRows + rowsFor(doublings_) * kLanes;

    // The filters see only what differs from the note's first bias, or they would ring with it.
    const Mask isNew = load(run.state, kStartedRow) == zero();
    const Vec firstBias = hn::IfThenElse(isNew, load(bias, 0), load(run.state, kFirstBiasRow));
    Vec last = hn::IfThenElse(isNew, firstBias, load(run.state, kLastRow));
    const Vec firstRest = restAt(firstBias);
    Vec rest = firstRest;
    for (int i = 0; i < run.frames; ++i) {
      if (i == 0 || !bias.steady()) rest = restAt(load(bias, i));
      Samples samples;
      samples[0] = hn::MulAdd(load(in, i), load(drive, i), load(bias, i) - firstBias);
      upsample(samples, upRows);
      shape(samples, 1 << doublings_, firstBias, firstRest, last);
      downsample(samples, downRows);
      store(samples[0] + (firstRest - rest), run.out[0].rows, i);
    }
    store(splat(1), run.state, kStartedRow);
    store(firstBias, run.state, kFirstBiasRow);
    store(last, run.state, kLastRow);
  }

 private:
  enum StateRow : std::uint8_t { kStartedRow, kFirstBiasRow, kLastRow, kFilterRows };
  static constexpr int kMostDoublings = 4;

  /// Those of one frame. Each doubling spreads them over the array, so sample i is at i * spacing.
  using Samples = Vecs<1 << kMostDoublings>;

  /// At normal quality, to about 384 kHz. The harmonics of tanh fall so fast that half will do.
  static int doublingsFor(const UnitSetup& setup) {
    const int usual = pick(setup.choice<Quality>(kSettings["quality"]), 2, 3, 4);
    const int spared = setup.choice(kSettings["shape"]) == kShapes["tanh"] ? 1 : 0;
    const auto given = static_cast<int>(std::lround(std::log2(setup.format.rate / 48'000.0)));
    return std::clamp(usual - spared - given, 1, kMostDoublings);
  }

  /// Of state for that many doublings, or halvings.
  static int rowsFor(int doublings) {
    return static_cast<int>(oversampling::kSteep.size() +
                            (doublings - 1) * oversampling::kGentle.size());
  }

  HWY_INLINE void upsample(Samples& samples, float* rows) const {
    const int count = 1 << doublings_;
    const Vecs<2> twice =
        oversampling::chains(oversampling::kSteep, {samples[0], samples[0]}, rows);
    samples[0] = twice[0];
    samples[count / 2] = twice[1];
    for (int done = 1; done < doublings_; ++done) {
      for (int i = 0, spacing = count >> done; i < count; i += spacing) {
        const Vecs<2> pair = oversampling::chains(oversampling::kGentle, {samples[i], samples[i]},
                                                  rows + rowsFor(done) * kLanes);
        samples[i] = pair[0];
        samples[i + spacing / 2] = pair[1];
      }
    }
  }

  HWY_INLINE void downsample(Samples& samples, float* rows) const {
    const int count = 1 << doublings_;
    for (int left = doublings_ - 1; left > 0; --left) {
      for (int i = 0, spacing = count >> left; i < count; i += spacing) {
        samples[i] = oversampling::halve(oversampling::kGentle, samples[i],
                                         samples[i + spacing / 2], rows + rowsFor(left) * kLanes);
      }
    }
    samples[0] = oversampling::halve(oversampling::kSteep, samples[0], samples[count / 2], rows);
  }

  /// What the curve gives for silence.
  [[nodiscard]] HWY_INLINE Vec restAt(Vec bias) const {
    Samples samples;
    samples[0] = zero();
    Vec last = bias;
    shape(samples, 1, bias, zero(), last);
    return samples[0];
  }

  /// Each sample becomes the curve at that sample plus `bias`, less `rest`.
  HWY_NOINLINE void shape(Samples& samples, int count, const Vec& bias, const Vec& rest,
                          Vec& last) const {
    const auto each = [&](auto curve) {
      for (int i = 0; i < count; ++i) samples[i] = curve(samples[i] + bias) - rest;
    };
    const auto averaged = [&](auto meanOf) {
      each([&](Vec x) {
        const Vec half = (x - last) * splat(0.5F);
        last = x;
        return meanOf(x - half, hn::Abs(half));
      });
    };
    switch (shape_) {
      case kShapes["soft"]: each([](Vec x) { return softCubic(x); }); break;
      case kShapes["sine"]:
        each([](Vec x) { return sine(x * splat(0.5F * std::numbers::inv_pi_v<float>)); });
        break;
      case kShapes["clip"]: averaged([](Vec x, Vec reach) { return meanOfClip(x, reach); }); break;
      case kShapes["fold"]: averaged([](Vec x, Vec reach) { return meanOfFold(x, reach); }); break;
      case kShapes["rectify"]:
        averaged(
            [](Vec x, Vec reach) { return hn::MulAdd(splat(2), rounding(x, reach), hn::Abs(x)); });
        break;
      default: each([](Vec x) { return hyperbolicTangent(x); });
    }
  }

  int shape_;
  int doublings_;
};

}  // namespace

UnitType describeShaper() {
  return {.name = "shaper",
          .place = 192,
          .help =
              "Saturates, clips, folds or rectifies, with its aliases kept down. Every curve has a "
              "slope of 1 for a quiet signal. The sound comes out a few frames late.",
          .inputs = kInputs,
          .outputs = {{"out", "curve(in * drive + bias) - curve(bias)"}},
          .settings = kSettings,
          .make = Shaper::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
