// State-variable filters: the bilinear transform of the analog one, and Chamberlin's with its
// relatives (Stilson 2006, sections 2.4 and 3.2).
#include <hwy/foreach_target.h>

#include "engine/dsp/two_pole_design.h"
#include "engine/units/filter/filter-inl.h"
#include "engine/units/filter/pump_guard-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kQRange{0.1F, 1000};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff",
     1000,
     {},
     "Hz, from 0 to 0.49 of the rate; models other than tpt stop at 0.45, and sooner "
     "at a low q"},
    {"pitch", 0, {}, "semitones on top of cutoff"},
    {"q", 0.7071, kQRange, "resonance; models other than tpt stop at 0.5"},
});
constexpr auto kOutputs = tableOf<OutputSpec>({
    {"lp", "low-pass, 12 dB an octave"},
    {"bp", "band-pass, with gain 1 at the cutoff"},
    {"hp", "high-pass"},
    {"notch", "band-reject"},
    {"ap", "all-pass"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"model",
     svf::kModelNames,
     0,
     {},
     "trapezoidal integrators with no delay in the loop, Chamberlin's filter, "
     "Dutilleux's form of it, or Stilson's variant"},
});

constexpr int kParts = kOutputs.size();

/// What a step gives, in the order of the outputs.
HWY_INLINE Vecs<kParts> partsOf(Vec low, Vec band, Vec high, Vec notch, Vec all) {
  Vecs<kParts> parts;
  parts[kOutputs["lp"]] = low;
  parts[kOutputs["bp"]] = band;
  parts[kOutputs["hp"]] = high;
  parts[kOutputs["notch"]] = notch;
  parts[kOutputs["ap"]] = all;
  return parts;
}

/// Tuned exactly at the cutoff, all the way up.
class Trapezoidal {
 public:
  HWY_INLINE Trapezoidal(svf::Model /*model*/, Vec frequency, Vec damping)
      : damping_(damping), core_(Tangent(clamp(frequency, 0, kHighestPrewarped)), damping) {}

  HWY_INLINE Vecs<kParts> step(Vec x, Vecs<2>& state, Vec& size) const {
    const Vecs<2> both = core_.step(x, state);
    size = hn::Max(hn::Abs(both[0]), hn::Abs(both[1]));
    const Vec band = both[0] * damping_;
    return partsOf(both[1], band, x - band - both[1], x - band, x - band - band);
  }

 private:
  Vec damping_;
  TrapezoidalSvf core_;
};

/// Two plain sums in a loop, with the thesis's coefficients ff = 2 sin(theta / 2) and qq = 1 / Q.
///
/// The variant (equations 3.27 to 3.29) also feeds back some of the low-pass of a frame ago. It is
/// scaled here so that it has gain 1 at DC, and so that ff and qq keep their meaning at low Q.
class Chamberlin {
 public:
  HWY_INLINE Chamberlin(svf::Model model, Vec frequency, Vec damping)
      : isLowLast_(model == svf::Model::kDutilleux), qq_(hn::Min(damping, splat(2))) {
    const Vec chord = splat(2) * HalfAngle(clamp(frequency, 0, kHighestChordTuned)).sin;
    if (model == svf::Model::kVariant) {
      ff_ = hn::Min(chord, splat(4) / (splat(2) + qq_));  // equation 3.15: the poles stay complex
      damping_ = hn::NegMulAdd(ff_ * splat(0.25F), qq_ * qq_, qq_);
    } else {
      ff_ = hn::Min(chord, evaluate(svf::kTuningClamp, qq_));
      damping_ = qq_;
    }
  }

  HWY_INLINE Vecs<kParts> step(Vec x, Vecs<2>& state, Vec& size) const {
    const Vec lastBand = state[0];
    const Vec fedBack = isLowLast_ ? state[1] : hn::MulAdd(ff_, lastBand, state[1]);
    const Vec notch = hn::NegMulAdd(damping_, lastBand, x);
    const Vec high = notch - fedBack;
    const Vec band = hn::MulAdd(ff_, high, lastBand);
    const Vec low = isLowLast_ ? hn::MulAdd(ff_, band, fedBack) : fedBack;
    state = {band, low};
    size = hn::Max(hn::Abs(band), hn::Abs(low));
    return partsOf(low, band * damping_, high, notch, hn::NegMulAdd(damping_, band, notch));
  }

 private:
  bool isLowLast_;
  Vec qq_;
  Vec ff_;
  /// Two low-passes in a row differ by ff times the band-pass, so all that the variant changes is
  /// how much of that is fed back.
  Vec damping_;
};

template <class Core>
class SvfOf final : public KernelOf<SvfOf<Core>> {
 public:
  explicit SvfOf(const UnitSetup& setup)
      : KernelOf<SvfOf>({.stateRows = kLoudestRow + 1}),
        period_(1 / static_cast<float>(setup.format.rate)),
        model_(setup.choice<svf::Model>(kSettings["model"])) {}

  void process(Run& run) noexcept override {
    const bool isLowPass = std::none_of(run.out.begin() + 1, run.out.begin() + kParts,
                                        [](const Output& output) { return output.wanted; });
    isLowPass ? filter<1>(run) : filter<kParts>(run);
  }

 private:
  static constexpr int kLoudestRow = 2;

  /// Works out only the first `kPorts` outputs.
  template <int kPorts>
  void filter(Run& run) const {
    Rows rows;
    const Signal in = run.in[kInputs["in"]];
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["cutoff"]], run.in[kInputs["pitch"]]);
    std::array<float*, kParts> out;
    for (int port = 0; port < kParts; ++port) out[port] = run.out[port].rows;
    Vecs<2> state = loadRows<2>(run.state);
    Ceiling ceiling(load(run.state, kLoudestRow));
    const Signal qs = run.in[kInputs["q"]];
    const Vec period = splat(period_);
    const int frames = run.frames;
    const int span = allSteady(hertz, qs) ? frames : 1;
    Vec height = zero();
    Vec damping = zero();
    for (int first = 0; first < frames; first += span) {
      if (first == 0 || !qs.steady()) {
        const Vec q = clamp(load(qs, first), kQRange);
        height = Ceiling::heightFor(q);
        damping = splat(1) / q;
      }
      const Core core(model_, load(hertz, first) * period, damping);
      for (int i = first; i < first + span; ++i) {
        ceiling.hear(load(in, i));
        Vec size;
        Vecs<kParts> parts = core.step(load(in, i), state, size);
        const bool isNear = Ceiling::isNear(size, height);
        if (isNear) {
          const Vec factor = ceiling.factor(size, height);
          scale(state, factor);
          scale(parts, factor);
        }
#pragma GCC unroll 5
        for (int port = 0; port < kPorts; ++port) {
          if (out[port] == nullptr) continue;
          const bool isWithin = port == kOutputs["lp"] && !isNear;  // `size` covers it
          store(isWithin ? parts[port] : ceiling.clip(parts[port], height), out[port], i);
        }
      }
    }
    storeRows(state, run.state);
    store(ceiling.loudest(), run.state, kLoudestRow);
  }

  float period_;
  svf::Model model_;
};

struct Svf {
  static std::unique_ptr<Kernel> make(const UnitSetup& setup) {
    return setup.choice<svf::Model>(kSettings["model"]) == svf::Model::kTpt
               ? SvfOf<Trapezoidal>::make(setup)
               : std::make_unique<PumpGuard>(
                     SvfOf<Chamberlin>::make(setup),
                     PumpGuard::Ports{kInputs["cutoff"], kInputs["pitch"], kInputs["q"]},
                     setup.format.rate);
  }
};

}  // namespace

UnitType describeSvf() {
  return {.name = "svf",
          .place = 90,
          .help = "A two-pole state-variable filter.",
          .inputs = kInputs,
          .outputs = kOutputs,
          .settings = kSettings,
          .make = Svf::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
