// Two poles whose radius stays put as they are tuned, which keeps the bandwidth constant (Stilson
// 2006, sections 2.2.1 and 2.4.4). The four forms have one transfer function, and differ in how
// they round and in how they answer to modulation.
#include <hwy/foreach_target.h>

#include "engine/dsp/two_pole_design.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kBandwidthRange{0.1F, limits::kMaxValue};
constexpr Range kRatioRange{0, 16};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"freq", 1000, {}, "Hz of the peak, from 0 to 0.49 of the rate"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"bandwidth", 100, kBandwidthRange,
     "Hz, up to an eighth of the rate; it rings for 2.2 / bandwidth seconds"},
    {"ratio", 1, kRatioRange,
     "multiplies the frequency, for vibrato; cheaper to move than pitch, but only "
     "exact near 1 or at low frequencies"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"model",
     resonator::kModelNames,
     resonator::kModelNames["lattice"],
     {},
     "Stilson's two circle filters and his X filter, which fast modulation can pump up, or a "
     "lattice, which it cannot"},
});

class Resonator final : public KernelOf<Resonator> {
 public:
  explicit Resonator(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        period_(1 / static_cast<float>(setup.format.rate)),
        model_(setup.choice<resonator::Model>(kSettings["model"])) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 3> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal versine =
        map(rows[1].data(), run.frames, [this](Vec f) { return versineOf(f); }, hertz);
    const Signal radius = map(
        rows[2].data(), run.frames, [this](Vec width) { return radiusOf(width); },
        run.in[kInputs["bandwidth"]]);
    const Vec mostVersine = versineOf(splat(limits::kMaxValue));
    const Vec height = Ceiling::heightFor(splat(1));

    Vecs<2> state = loadRows<2>(run.state);
    Vecs<2> past = loadRows<2>(run.state, kPastRows);
    Ceiling ceiling(load(run.state, kLoudestRow));
    for (int i = 0; i < run.frames; ++i) {
      // Appendix D: 1 - cos(a theta) is nearly a^2 (1 - cos theta), and that needs no new cosine.
      const Vec ratio = clamp(load(run.in[kInputs["ratio"]], i), kRatioRange);
      const Vec bent = hn::Min(load(versine, i) * ratio * ratio, mostVersine);

      if (model_ == resonator::Model::kLattice) {
        store(stepLattice(load(run.in[kInputs["in"]], i), load(radius, i), bent, state),
              run.out[0].rows, i);
        continue;
      }

      // Zeros at DC and at half the rate make the peak 1 wherever it is.
      const Vec x = load(run.in[kInputs["in"]], i);
      const Vec r = load(radius, i);
      const Vec in = (x - past[1]) * (splat(1) - r) * (splat(1) + r) * splat(0.5F);
      past = {x, past[0]};
      ceiling.hear(x);

      Vec out = step(in, r, hn::MulAdd(r, r, splat(1)) * bent, state);
      if (Ceiling::isNear(hn::Abs(out), height)) {
        const Vec factor = ceiling.factor(hn::Abs(out), height);
        scale(state, factor);
        out = out * factor;
      }
      store(out, run.out[0].rows, i);
    }
    storeRows(state, run.state);
    storeRows(past, run.state, kPastRows);
    store(ceiling.loudest(), run.state, kLoudestRow);
  }

 private:
  enum Row : std::uint8_t { kPastRows = 2, kLoudestRow = 4, kStateRows = 5 };

  /// 1 - cos theta, which unlike the cosine is precise at low frequencies.
  [[nodiscard]] HWY_INLINE Vec versineOf(Vec hertz) const {
    const Vec sin = HalfAngle(clamp(hertz * splat(period_), 0, kHighestPrewarped)).sin;
    return splat(2) * sin * sin;
  }

  /// exp(-pi bandwidth / rate).
  [[nodiscard]] HWY_INLINE Vec radiusOf(Vec bandwidth) const {
    constexpr float kSemitones = -12 * std::numbers::pi / std::numbers::ln2;
    const Vec width = clamp(bandwidth, kBandwidthRange) * splat(period_);
    return ratioOf(hn::Min(width, splat(resonator::kWidestBand)) * splat(kSemitones));
  }

  /// The band-pass is half the difference between the input and an all-pass, which is two rotations
  /// here. A rotation adds no energy whatever its angle, so neither can any modulation.
  HWY_INLINE static Vec stepLattice(Vec in, Vec r, Vec versine, Vecs<2>& state) {
    const Vec loss = (splat(1) - r) * (splat(1) + r);
    const Vec coupling = hn::Sqrt(loss * (splat(2) - loss));
    const Vec sin = hn::Sqrt(versine * (splat(2) - versine));
    const Vec out = hn::MulSub(loss, in, coupling * state[1]) * splat(0.5F);
    // Small steps are added to the states last, which keeps their precision.
    const Vec inner = hn::MulAdd(coupling, in, loss * state[1]) - state[1];
    state = {state[0] + hn::MulSub(sin, inner, versine * state[0]),
             hn::MulAdd(sin, state[0], versine * inner) - inner};
    return out;
  }

  /// The poles are the roots of (z - 1) (z - r^2) + k z, which is equation 2.5.
  HWY_INLINE Vec step(Vec in, Vec r, Vec k, Vecs<2>& state) const {
    const Vec loss = splat(1) - r;
    if (model_ == resonator::Model::kCircle2) {
      state[0] = hn::MulAdd(r, r * state[0], hn::NegMulAdd(k, state[1], in));
      state[1] = state[1] + state[0];
      return state[1];
    }
    k = hn::NegMulAdd(loss, loss, k);  // the same roots from (z - r)^2 + k z, equation 2.4
    if (model_ == resonator::Model::kCircle1) {
      state[0] = hn::MulAdd(r, state[0], hn::NegMulAdd(k, state[1], in));
      state[1] = hn::MulAdd(r, state[1], state[0]);
      return state[1];
    }
    // The X filter is the direct form with the radius applied at each delay.
    const Vec one = r * state[0];
    const Vec out = one + ((one - r * state[1]) + hn::NegMulAdd(k, state[0], in));
    state = {out, one};
    return out;
  }

  float period_;
  resonator::Model model_;
};

}  // namespace

UnitType describeResonator() {
  return {
      .name = "resonator",
      .place = 120,
      .help =
          "A two-pole band-pass that keeps its bandwidth, and so its ringing time, as it is tuned: "
          "a formant, or one mode of a drum or bell.",
      .inputs = kInputs,
      .outputs = {{"out", "band-pass, with gain 1 at the peak"}},
      .settings = kSettings,
      .make = Resonator::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
