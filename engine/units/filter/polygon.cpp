// Hutchins's polygon filters (Stilson 2006, section 2.5.3): the ladder with any number of stages,
// whose poles are the corners of a regular polygon. This is their bilinear transform.
#include <hwy/foreach_target.h>

#include "engine/dsp/ladder_design.h"
#include "engine/dsp/two_pole_design.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kQRange{0.5F, 1000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff", 1000, {}, "Hz at which it rings, from 0 to 0.45 of the rate"},
    {"pitch", 0, {}, "semitones on top of cutoff"},
    {"q", 0.5, kQRange, "resonance"},
});
constexpr auto kStageCounts = tableOf({"3", "4", "5", "6", "7", "8"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"stages", kStageCounts, kStageCounts["6"], {}, "one-pole filters in the loop"},
});

class Polygon final : public KernelOf<Polygon> {
 public:
  explicit Polygon(const UnitSetup& setup)
      : KernelOf({.stateRows = stagesOf(setup) + 1}),
        period_(1 / static_cast<float>(setup.format.rate)),
        stages_(stagesOf(setup)),
        tan_(static_cast<float>(std::tan(std::numbers::pi / stages_))),
        sec_(static_cast<float>(1 / std::cos(std::numbers::pi / stages_))) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 2> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["cutoff"]], run.in[kInputs["pitch"]]);
    const Signal feedback = map(
        rows[1].data(), run.frames, [this](Vec q) { return feedbackFor(q); }, run.in[kInputs["q"]]);
    Ceiling ceiling(load(run.state, stages_));
    const int span = hertz.steady() && feedback.steady() ? run.frames : 1;
    for (int first = 0; first < run.frames; first += span) {
      // It rings at tan(pi / N) times the corner of its stages.
      const HalfAngle angle(clamp(load(hertz, first) * splat(period_), 0, ladder::kHighestCutoff));
      const Vec g = angle.sin / hn::MulAdd(angle.cos, splat(tan_), angle.sin);
      const Vec share = splat(1) / hn::MulAdd(load(feedback, first), power(g), splat(1));
      const Vec ofHeld = load(feedback, first) * (splat(1) - g);
      const Vec height = Ceiling::heightFor(clamp(load(run.in[kInputs["q"]], first), kQRange));
      for (int i = first; i < first + span; ++i) {
        Vec held = load(run.state, 0);
        for (int s = 1; s < stages_; ++s) held = hn::MulAdd(held, g, load(run.state, s));
        ceiling.hear(load(run.in[kInputs["in"]], i));
        Vec x = hn::NegMulAdd(ofHeld, held, load(run.in[kInputs["in"]], i)) * share;
        for (int s = 0; s < stages_; ++s) {
          Vec state = load(run.state, s);
          x = onePole(x, g, state);
          store(state, run.state, s);
        }
        if (Ceiling::isNear(hn::Abs(x), height)) {
          const Vec factor = ceiling.factor(hn::Abs(x), height);
          for (int s = 0; s < stages_; ++s) store(load(run.state, s) * factor, run.state, s);
          x = x * factor;
        }
        store(x, run.out[0].rows, i);
      }
    }
    store(ceiling.loudest(), run.state, stages_);
  }

 private:
  static int stagesOf(const UnitSetup& setup) {
    return kFewestPolygonStages + setup.choice(kSettings["stages"]);
  }

  [[nodiscard]] HWY_INLINE Vec power(Vec base) const {
    Vec product = base;
    for (int s = 1; s < stages_; ++s) product = product * base;
    return product;
  }

  /// The polygon's radius to the power of N. At infinite Q that is sec^N(pi / N).
  [[nodiscard]] HWY_INLINE Vec feedbackFor(Vec q) const {
    q = clamp(q, kQRange);
    const Vec slope = hn::Sqrt(hn::MulSub(splat(4) * q, q, splat(1)));  // of the ray to the pole
    return power(splat(sec_) * slope / (slope + splat(tan_)));
  }

  float period_;
  int stages_;
  float tan_;
  float sec_;
};

}  // namespace

UnitType describePolygon() {
  return {
      .name = "polygon",
      .place = 100,
      .help =
          "A ladder low-pass with three to eight poles. The more it has, the less resonance thins "
          "its pass band.",
      .inputs = kInputs,
      .outputs = {{"out", "low-pass, 6 dB an octave for each stage"}},
      .settings = kSettings,
      .make = Polygon::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
