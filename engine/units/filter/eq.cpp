// The sections of engine/dsp/eq_design.h. They have the transfer functions of the thesis, but are
// built from trapezoidal integrators, which stay precise in the bass and stable as they move.
#include <hwy/foreach_target.h>

#include "engine/dsp/eq_design.h"
#include "engine/dsp/two_pole_design.h"
#include "engine/refusal.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kGainRange{-eq::kMostGain, eq::kMostGain};
constexpr Range kQRange{eq::kLowestQ, eq::kHighestQ};

constexpr Range kSlider{-eq::kMostSlider, eq::kMostSlider};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"freq",
     1000,
     {},
     "Hz of the peak, or where a shelf has half its gain; from 1 to 0.49 of the rate"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"gain", 0, kGainRange, "dB of the peak or shelf; in the graphic mode, of everything"},
    {"q", 1, kQRange, "a peak's freq over its width at half its gain"},
    {"hz31", 0, kSlider, "the graphic mode's slider at 31.5 Hz, in dB"},
    {"hz63", 0, kSlider, "at 63 Hz"},
    {"hz125", 0, kSlider, "at 125 Hz"},
    {"hz250", 0, kSlider, "at 250 Hz"},
    {"hz500", 0, kSlider, "at 500 Hz"},
    {"hz1000", 0, kSlider, "at 1 kHz"},
    {"hz2000", 0, kSlider, "at 2 kHz"},
    {"hz4000", 0, kSlider, "at 4 kHz"},
    {"hz8000", 0, kSlider, "at 8 kHz"},
    {"hz16000", 0, kSlider, "at 16 kHz"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"mode", eq::kModeNames, 0, {}, "the shelves are of the first order"},
});

constexpr int kFirstBand = kInputs["hz31"];

class Eq final : public KernelOf<Eq> {
 public:
  explicit Eq(const UnitSetup& setup)
      : KernelOf({.stateRows = kSectionRows * sectionsOf(setup)}),
        period_(1 / static_cast<float>(setup.format.rate)),
        mode_(setup.choice<eq::Mode>(kSettings["mode"])),
        sections_(sectionsOf(setup)) {
    // Only here, since saved patches may have connections to sliders that do nothing.
    const auto sliders = std::span(setup.inputs).subspan(kFirstBand);
    if (mode_ != eq::Mode::kGraphic &&
        std::ranges::any_of(sliders, [](double slider) { return slider != 0; })) {
      throw Refusal("the sliders act only in the graphic mode; add 'mode graphic'");
    }
  }

  void process(Run& run) noexcept override {
    if (mode_ == eq::Mode::kGraphic) {
      graphic(run);
      return;
    }
    std::array<Rows, 2> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal root = rootOfGain(rows[1], run.frames, run.in[kInputs["gain"]], eq::kMostGain);
    if (mode_ == eq::Mode::kPeak) {
      peak(run, run.in[kInputs["in"]], hertz, root, run.in[kInputs["q"]], run.state);
    } else {
      shelf(run, hertz, root);
    }
  }

 private:
  enum Row : std::uint8_t { kLoudestRow = 2, kSectionRows };

  static int sectionsOf(const UnitSetup& setup) {
    return setup.choice<eq::Mode>(kSettings["mode"]) == eq::Mode::kGraphic
               ? eq::bandsAt(setup.format.rate)
               : 1;
  }

  /// The gain halfway up, in decibels, is the square root of the whole.
  static Signal rootOfGain(Rows& rows, int frames, Signal decibels, float most) {
    return map(
        rows.data(), frames,
        [most](Vec gain) { return amplitudeOf(clamp(gain, -most, most) * splat(0.5F)); }, decibels);
  }

  [[nodiscard]] HWY_INLINE Vec frequencyOf(Vec hertz) const {
    return clamp(hertz * splat(period_), eq::kLowestHertz * period_, kHighestPrewarped);
  }

  void graphic(Run& run) const {
    std::array<Rows, 3> rows;
    Signal in = run.in[kInputs["in"]];
    store(splat(eq::kBandQ), rows[0].data());
    for (int band = 0; band < sections_; ++band) {
      store(splat(eq::kBandHertz[band]), rows[1].data());
      const Signal root =
          rootOfGain(rows[2], run.frames, run.in[kFirstBand + band], eq::kMostBandGain);
      peak(run, in, {rows[1].data(), 0}, root, {rows[0].data(), 0},
           run.state + band * kSectionRows * kLanes);
      in = {run.out[0].rows, kLanes};
    }
    const Signal gain = map(
        rows[2].data(), run.frames, [](Vec dB) { return amplitudeOf(clamp(dB, kGainRange)); },
        run.in[kInputs["gain"]]);
    amplify(run.out[0].rows, run.frames, gain);
  }

  HWY_NOINLINE void peak(Run& run, Signal in, Signal hertz, Signal root, Signal q,
                         float* rows) const {
    Vecs<2> state = loadRows<2>(rows);
    Ceiling ceiling(load(rows, kLoudestRow));
    float* out = run.out[0].rows;
    const int span = hertz.steady() && root.steady() && q.steady() ? run.frames : 1;
    for (int first = 0; first < run.frames; first += span) {
      const Vec frequency = frequencyOf(load(hertz, first));
      const HalfAngle centre(frequency);
      const HalfAngle width(
          hn::Min(frequency / clamp(load(q, first), kQRange), splat(kHighestPrewarped)));
      const Vec gain = load(root, first) * load(root, first);
      const Vec loss = width.sin / (width.cos * load(root, first));
      const Vec boost = (gain - splat(1)) * loss / (centre.sin * centre.cos);
      const Vec height = Ceiling::heightFor(gain);
      const TrapezoidalSvf core(centre, loss);
      for (int i = first; i < first + span; ++i) {
        const Vec x = load(in, i);
        ceiling.hear(x);
        store(ceiling.clip(hn::MulAdd(boost, core.step(x, state)[0], x), height), out, i);
      }
    }
    storeRows(state, rows);
    store(ceiling.loudest(), rows, kLoudestRow);
  }

  void shelf(Run& run, Signal hertz, Signal root) const {
    const bool isLow = mode_ == eq::Mode::kLowShelf;
    Vec state = load(run.state);
    Ceiling ceiling(load(run.state, kLoudestRow));
    const int span = hertz.steady() && root.steady() ? run.frames : 1;
    for (int first = 0; first < run.frames; first += span) {
      const HalfAngle centre(frequencyOf(load(hertz, first)));
      const Vec halfway = load(root, first);
      const Vec rise = isLow ? centre.sin : centre.sin * halfway;
      const Vec g = rise / (rise + (isLow ? centre.cos * halfway : centre.cos));
      const Vec gain = halfway * halfway;
      const Vec height = Ceiling::heightFor(gain);
      for (int i = first; i < first + span; ++i) {
        const Vec x = load(run.in[kInputs["in"]], i);
        ceiling.hear(x);
        const Vec low = onePole(x, g, state);
        const Vec out = hn::MulAdd(gain - splat(1), isLow ? low : x - low, x);
        store(ceiling.clip(out, height), run.out[0].rows, i);
      }
    }
    store(state, run.state);
    store(ceiling.loudest(), run.state, kLoudestRow);
  }

  float period_;
  eq::Mode mode_;
  int sections_;
};

}  // namespace

UnitType describeEq() {
  return {
      .name = "eq",
      .place = 140,
      .help =
          "One section of a parametric equaliser, or a ten-band graphic one whose response passes "
          "through its sliders. A connection to a slider adds to the gain of that band's section "
          "alone. Bands above 0.45 of the rate are left out.",
      .inputs = kInputs,
      .outputs = {{"out", "the equalised signal"}},
      .settings = kSettings,
      .make = Eq::make,
      .solveInputs = [](const Format& format,
                        std::span<double> sliders) { eq::solveBands(sliders, format.rate); },
      .firstSolvedInput = kFirstBand};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
