// The ladder, retuned at every frame.
//
// A linear ladder always runs, at the plain rate. While a voice has drive, a second one with a
// saturator runs at four times the rate and is heard instead. The two differ by the few frames that
// resampling takes, so the change from one to the other is a short fade.
#include <hwy/foreach_target.h>

#include "engine/units/filter/ladder_circuit-inl.h"
#include "engine/units/filter/oversampling-inl.h"
#include "engine/units/filter/pump_guard-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"cutoff", 1000, {}, "Hz at which it rings, from 0 to 0.45 of the rate"},
    {"pitch", 0, {}, "semitones on top of cutoff"},
    {"q", 0.5, kLadderQRange, "resonance"},
    {"drive", 0, kDriveRange,
     "saturation, at four times the rate; 0 is linear. With a drive of 0.5 or more "
     "and a q of 200 or more the filter oscillates by itself"},
    {"level", 0.5, AmplitudeControl::kLevelRange,
     "the amplitude to which `control` holds the low-pass"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"model",
     ladder::kModelNames,
     0,
     {},
     "Stilson's six, or trapezoidal integrators with no delay in the loop"},
    {"control",
     AmplitudeControl::kKindNames,
     0,
     {},
     "what is turned down to keep within level. With either, a q of 200 or more "
     "makes the filter sing a pure tone at that level"},
});

template <class Loop>
class LadderOf final : public KernelOf<LadderOf<Loop>> {
 public:
  explicit LadderOf(const UnitSetup& setup)
      : KernelOf<LadderOf>({.stateRows = kStateRows, .sharing = Kernel::Sharing::kSameOutputs}),
        period_(1 / static_cast<float>(setup.format.rate)),
        wiring_(wire(setup)) {}

  void process(Run& run) noexcept override {
    std::array<Rows, 3> rows;
    const Signal hertz =
        transpose(rows[0], run.frames, run.in[kInputs["cutoff"]], run.in[kInputs["pitch"]]);
    if (isBare(run)) {
      const Loop loop = wiring_.loop;
      Bare bare(*this, run, hertz, rows);
      for (int i = 0, frames = run.frames; i < frames; ++i) bare.step(loop, i);
      bare.save(run.state);
    } else if (hasTaps(run) || wiring_.control != AmplitudeControl::Kind::kNone) {
      runLinear(run, hertz, hasTaps(run));
    }
    finish(run, hertz);
  }

  void processTwo(Run& first, Run& second) noexcept override {
    if (!isBare(first)) {
      Kernel::processTwo(first, second);
      return;
    }
    std::array<std::array<Rows, 3>, 2> rows;
    const int frames = first.frames;
    const std::array hertz{
        transpose(rows[0][0], frames, first.in[kInputs["cutoff"]], first.in[kInputs["pitch"]]),
        transpose(rows[1][0], frames, second.in[kInputs["cutoff"]], second.in[kInputs["pitch"]])};
    const Loop loop = wiring_.loop;
    Bare one(*this, first, hertz[0], rows[0]);
    Bare other(*this, second, hertz[1], rows[1]);
    for (int i = 0; i < frames; ++i) {
      one.step(loop, i);
      other.step(loop, i);
    }
    one.save(first.state);
    other.save(second.state);
    finish(first, hertz[0]);
    finish(second, hertz[1]);
  }

  [[nodiscard]] int usualRows() const noexcept override { return kDrivenRows; }

  [[nodiscard]] int rowsNeededFor(const Run& run) const noexcept override {
    return isDriven(run) ? drivenEnd(hasTaps(run)) : kDrivenRows;
  }

 private:
  using Circuit = LadderCircuit<Loop>;
  using Wiring = Circuit::Wiring;
  using Knobs = Circuit::Knobs;

  static constexpr float kFadeSeconds = 0.005F;

  // The linear circuit's rows come first.
  static constexpr int kLoudestRow = Circuit::kRows;
  static constexpr int kBegunRow = kLoudestRow + 1;
  static constexpr int kFadeRow = kBegunRow + 1;  ///< how much of the driven circuit is heard
  static constexpr int kDrivenRows = kFadeRow + 1;
  static constexpr int kDrivenLoudestRow = kDrivenRows + Circuit::kRows;
  static constexpr int kUpRows = kDrivenLoudestRow + 1;
  static constexpr int kDownRows = kUpRows + oversampling::kRows;
  static constexpr int kStateRows = kDownRows + kLadderPorts * oversampling::kRows;

  static Wiring wire(const UnitSetup& setup) {
    const ladder::Design& design = ladder::design(setup.choice<ladder::Model>(kSettings["model"]));
    return {Loop(design), design.criticalGain,
            setup.choice<AmplitudeControl::Kind>(kSettings["control"]), false};
  }

  [[nodiscard]] HWY_INLINE Vec frequencyOf(Vec hertz) const {
    return clamp(hertz * splat(period_), 0, ladder::kHighestCutoff);
  }

  static bool isDriven(const Run& run) {
    return !isAlways(run.in[kInputs["drive"]], 0) || any(load(run.state, kFadeRow) > zero());
  }

  static int drivenEnd(bool hasTaps) {
    return hasTaps ? kStateRows : kDownRows + oversampling::kRows;
  }

  static bool hasTaps(const Run& run) {
    return std::any_of(run.out.begin() + 1, run.out.begin() + kLadderPorts,
                       [](const Output& output) { return output.wanted; });
  }

  [[nodiscard]] bool isBare(const Run& run) const {
    return run.out[kLp4].wanted && !hasTaps(run) &&
           wiring_.control == AmplitudeControl::Kind::kNone;
  }

  HWY_INLINE void finish(Run& run, Signal hertz) const {
    if (isDriven(run)) runDriven(run, hertz, hasTaps(run));
    store(splat(1), run.state, kBegunRow);
  }

  /// `runLinear` for the usual case, the low-pass alone, with nothing in its loop but the filter.
  class Bare {
   public:
    /// The first of `rows` is left to `hertz`.
    HWY_INLINE Bare(const LadderOf& ladder, const Run& run, Signal hertz, std::array<Rows, 3>& rows)
        : state_(loadRows<Loop::kRows>(run.state)),
          tuned_(ladder.wiring_.loop.tune(ladder.frequencyOf(load(hertz, 0)))),
          ceiling_(load(run.state, kLoudestRow)),
          ladder_(ladder),
          in_(run.in[kInputs["in"]]),
          hertz_(hertz),
          out_(run.out[kLp4].rows) {
      const auto toFeedback = [critical = splat(ladder.wiring_.criticalGain)](Vec q) {
        return resonanceFor<Loop::kStages>(q) * critical;
      };
      const auto toHeight = [](Vec q) { return Ceiling::heightFor(clamp(q, kLadderQRange)); };
      feedback_ = map(rows[1].data(), run.frames, toFeedback, run.in[kInputs["q"]]);
      height_ = map(rows[2].data(), run.frames, toHeight, run.in[kInputs["q"]]).rows;
    }

    HWY_INLINE void step(const Loop& loop, int i) {
      if (!hertz_.steady()) tuned_ = loop.tune(ladder_.frequencyOf(load(hertz_.rows, i)));
      const Vec x = load(in_, i);
      ceiling_.hear(x);
      Vec out = loop.step(state_, tuned_, x, load(feedback_, i), Unchanged{});
      const Vec height = load(Signal{height_, feedback_.stride}, i);
      if (Ceiling::isNear(hn::Abs(out), height)) {
        const Vec factor = ceiling_.factor(hn::Abs(out), height);
        scale(state_, factor);
        out = out * factor;
      }
      store(out, out_, i);
    }

    HWY_INLINE void save(float* rows) const {
      storeRows(state_, rows);
      store(ceiling_.loudest(), rows, kLoudestRow);
    }

   private:
    Vecs<Loop::kRows> state_;
    decltype(Knobs::loop) tuned_;
    Ceiling ceiling_;
    const LadderOf& ladder_;
    Signal in_;
    Signal hertz_;
    Signal feedback_;
    const float* height_;  ///< moves if `feedback_` does
    float* out_;
  };

  HWY_NOINLINE void runLinear(Run& run, Signal hertz, bool hasTaps) const {
    Wiring wiring = wiring_;
    wiring.hasTaps = hasTaps;
    Circuit circuit(wiring, run.state);
    Ceiling ceiling(load(run.state, kLoudestRow));
    const int span =
        hertz.steady() && run.in[kInputs["q"]].steady() && run.in[kInputs["level"]].steady()
            ? run.frames
            : 1;
    for (int first = 0; first < run.frames; first += span) {
      const Knobs knobs(wiring, frequencyOf(load(hertz, first)), period_,
                        load(run.in[kInputs["q"]], first), load(run.in[kInputs["level"]], first));
      for (int i = first; i < first + span; ++i) {
        const Vec x = load(run.in[kInputs["in"]], i);
        ceiling.hear(x);
        const auto outputs = circuit.step(x, knobs, ceiling, Unchanged{});
        for (int port = 0; port < kLadderPorts; ++port) {
          if (!run.out[port].wanted) continue;
          const Vec out = port == kLp4 ? outputs[port] : ceiling.clip(outputs[port], knobs.height);
          store(out, run.out[port].rows, i);
        }
      }
    }
    circuit.save(run.state);
    store(ceiling.loudest(), run.state, kLoudestRow);
  }

  /// Moves the fade on by a frame. A voice's driven circuit starts from rest whenever it is faded
  /// in, so it does not matter whether it ran unheard for the sake of another in the pack.
  HWY_INLINE Vec advanceFade(float* state, Mask isDriven, bool hasTaps) const {
    const Vec before = load(state, kFadeRow);
    const Mask starts = hn::And(isDriven, before == zero());
    if (any(starts)) {
      for (int row = kDrivenRows; row < drivenEnd(hasTaps); ++row) {
        store(hn::IfThenZeroElse(starts, load(state, row)), state, row);
      }
    }
    const Vec step =
        hn::IfThenElse(load(state, kBegunRow) == zero(), splat(1), splat(period_ / kFadeSeconds));
    const Vec fade = clamp(before + hn::IfThenElse(isDriven, step, hn::Neg(step)), 0, 1);
    store(fade, state, kFadeRow);
    store(splat(1), state, kBegunRow);
    return fade;
  }

  HWY_NOINLINE void runDriven(Run& run, Signal hertz, bool hasTaps) const {
    using oversampling::kFactor;
    static_assert(kFactor == ladder::kOversampling);
    const auto rows = [&](int first) { return run.state + first * kLanes; };
    Wiring wiring = wiring_;
    wiring.hasTaps = hasTaps;
    const Signal qs = run.in[kInputs["q"]];
    const Signal drives = run.in[kInputs["drive"]];
    const bool maySing = wiring.control == AmplitudeControl::Kind::kNone;
    Saturator saturator(load(drives, 0), load(qs, 0), maySing);
    for (int i = 0; i < run.frames; ++i) {
      const Vec q = load(qs, i);
      const Vec fade = advanceFade(run.state, load(drives, i) > zero(), hasTaps);
      if (!allSteady(drives, qs)) saturator = Saturator(load(drives, i), q, maySing);
      Knobs knobs(wiring, frequencyOf(load(hertz, i)) * splat(1.0F / kFactor), period_ / kFactor, q,
                  load(run.in[kInputs["level"]], i));
      knobs.resonance = saturator.resonance(knobs.resonance);

      const Vec x = load(run.in[kInputs["in"]], i);
      Ceiling ceiling(load(run.state, kDrivenLoudestRow));
      ceiling.hear(x);
      store(ceiling.loudest(), run.state, kDrivenLoudestRow);
      Vecs<kFactor> in;
      oversampling::up(saturator.input(x), in, rows(kUpRows));

      std::array<Vecs<kFactor>, kLadderPorts> fast;
      Circuit circuit(wiring, rows(kDrivenRows));
#pragma GCC unroll 1
      for (int step = 0; step < kFactor; ++step) {
        const auto outputs = circuit.step(in[step], knobs, ceiling, saturator);
        for (int port = 0; port < kLadderPorts; ++port) fast[port][step] = outputs[port];
      }
      circuit.save(rows(kDrivenRows));

      for (int port = 0; port < kLadderPorts; ++port) {
        if (!run.out[port].wanted) continue;
        Vec driven;
        oversampling::down(fast[port], driven, rows(kDownRows + port * oversampling::kRows));
        driven = hn::IfThenElseZero(fade > zero(), ceiling.clip(driven, knobs.height) * fade);
        float* out = run.out[port].rows;
        store(hn::MulAdd(load(out, i), splat(1) - fade, driven), out, i);
      }
    }
  }

  float period_;
  Wiring wiring_;
};

struct Ladder {
  static std::unique_ptr<Kernel> make(const UnitSetup& setup) {
    const auto model = setup.choice<ladder::Model>(kSettings["model"]);
    if (model == ladder::Model::kTpt) return LadderOf<ZeroDelayLoop>::make(setup);
    // X1 is there to be quick, and the guard would cost half as much again.
    if (model == ladder::Model::kX1) return LadderOf<DelayedLoop<4, true, false>>::make(setup);
    return std::make_unique<PumpGuard>(
        model == ladder::Model::kX1Three ? LadderOf<DelayedLoop<3, true, true>>::make(setup)
                                         : LadderOf<DelayedLoop<4, false, true>>::make(setup),
        PumpGuard::Ports{kInputs["cutoff"], kInputs["pitch"], kInputs["q"]}, setup.format.rate);
  }
};

}  // namespace

UnitType describeLadder() {
  return {.name = "ladder",
          .place = 80,
          .help =
              "A four-pole resonant low-pass after the Moog ladder. As in the circuit, resonance "
              "thins the pass band, from gain 1 at the lowest q to 0.2 at the highest.",
          .inputs = kInputs,
          .outputs = kLadderOutputs,
          .settings = kSettings,
          .make = Ladder::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
