#include <hwy/foreach_target.h>

#include "engine/units/rhythm/beat_phase-inl.h"
#include "engine/units/start_phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr auto kInputs = tableOf<InputSpec>({
    {"freq", 1, {}, "Hz"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"phase", 0, {}, "cycles added to the phase"},
    {"amp", 1, {}, "peak level"},
    {"reset", 0, {}, "a trigger begins a new cycle"},
    {"beats", 0, {}, "above 0, the period in beats of the tempo, in place of freq and pitch"},
});
constexpr auto kShapes = tableOf({"sine", "triangle", "saw", "square", "random", "smooth"});
constexpr auto kLfoStarts = tableOf({"zero", "random", "beat"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"shape", kShapes, 0, {}, "random holds a new value for each cycle, and smooth glides to it"},
    {"start",
     kLfoStarts,
     0,
     {},
     "where in the cycle a note begins; beat keeps a period in beats on the grid from beat 0, as "
     "it "
     "is in /main"},
});

class Lfo final : public KernelOf<Lfo> {
 public:
  explicit Lfo(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows}),
        environment_(*setup.environment),
        rate_(static_cast<float>(setup.format.rate)),
        shape_(setup.choice(kSettings["shape"])),
        startsAtRandom_(setup.choice(kSettings["start"]) == kLfoStarts["random"]),
        keepsToGrid_(setup.choice(kSettings["start"]) == kLfoStarts["beat"] ||
                     (setup.slots == 1 && !startsAtRandom_)),
        seed_(setup.seed) {}

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const Signal step =
        map(rows.data(), run.frames, [this](Vec f) { return cyclesPerFrame(f, rate_); }, hertz);
    if (HWY_UNLIKELY(any(load(run.state, kBegunRow) == zero()))) startNewNotes(run, step);

    Rows turns;
    const bool isRandom = shape_ == kShapes["random"] || shape_ == kShapes["smooth"];
    if (isAlways(run.in[kInputs["beats"]], 0) && isAlways(run.in[kInputs["reset"]], 0) &&
        !isRandom) {
      runFreely(run, step);
    } else {
      runSteered(run, step, turns);
    }
    // A vibrato that is turned down must not cost its oscillators a moving pitch.
    if (isAlways(run.in[kInputs["amp"]], 0)) {
      store(zero(), run.out[0].rows);
      run.out[0].steady = true;
      return;
    }
    switch (shape_) {
      case kShapes["sine"]: draw(run, [](Vec at) { return sine(at); }); break;
      case kShapes["triangle"]:
        draw(run, [](Vec at) { return splat(4) * foldToQuarter(at); });
        break;
      case kShapes["saw"]:
        draw(run, [](Vec at) { return splat(2) * (at - hn::Floor(at + splat(0.5F))); });
        break;
      case kShapes["square"]:
        draw(run, [](Vec at) {
          return hn::IfThenElse(at - hn::Floor(at) < splat(0.5F), splat(1), splat(-1));
        });
        break;
      default: drawRandom(run, turns);
    }
  }

  [[nodiscard]] std::uint32_t seed() const { return seed_; }

 private:
  enum StateRow : std::uint8_t {
    kPhaseRow,
    kTurnsRow,
    kBegunRow,
    kOnGridRow,  ///< 1 if it is to keep to the grid, until it is reset
    kResetRow,   ///< 1 while that input is high
    kPeriodRow,  ///< the last value of beats
    kWaitRow,    ///< frames until a new period counts as settled
    kStateRows
  };

  /// A unison scatters its free waves, but not those that keep time.
  HWY_NOINLINE void startNewNotes(Run& run, Signal step) const {
    const Signal beats = run.in[kInputs["beats"]];
    const Vec freeStep = hn::IfThenZeroElse(load(beats, 0) > zero(), load(step, 0));
    const Words shift = wholeCycleToPhase(startShift<Lfo>(run, startsAtRandom_, freeStep, rate_));
    const Vec onGrid = gatherRow(run.segments, [](const Segment& each) {
      return splat(kernelOf<Lfo>(each).keepsToGrid_ ? 1 : 0);
    });
    const Words placed = BeatPhase(run, environment_).at(0, beats.row(0));
    const Mask isNew = load(run.state, kBegunRow) == zero();
    const auto begin = [&](StateRow row, Vec value) {
      store(hn::IfThenElse(isNew, value, load(run.state, row)), run.state, row);
    };
    begin(kPhaseRow, hn::BitCast(kFloats, choose(onGrid > zero(), placed, shift)));
    begin(kOnGridRow, onGrid);
    begin(kPeriodRow, load(beats, 0));
    store(splat(1), run.state, kBegunRow);
  }

  HWY_INLINE static Words choose(Mask mask, Words yes, Words no) {
    return hn::IfThenElse(hn::RebindMask(kWords, mask), yes, no);
  }

  // These two leave each frame's phase, in cycles, in the output's rows.

  static void runFreely(Run& run, Signal step) {
    float* out = run.out[0].rows;
    Words phase = loadWords(run.state, kPhaseRow);
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      store(toCycles(phase), out, i);
      phase = phase + toPhase(load(step, i));
    }
    storeWords(phase, run.state, kPhaseRow);
    store(zero(), run.state, kResetRow);
    store(zero(), run.state, kPeriodRow);
  }

  /// It also counts the cycles, into `turnRows`.
  void runSteered(Run& run, Signal step, Rows& turnRows) const {
    const bool hasBeats = !isAlways(run.in[kInputs["beats"]], 0);
    Words phase = loadWords(run.state, kPhaseRow);
    Vec turns = load(run.state, kTurnsRow);
    for (int i = 0; i < run.frames; ++i) {
      const Vec isHigh = oneIf(load(run.in[kInputs["reset"]], i) > zero());
      const Mask resets = isHigh > load(run.state, kResetRow);
      store(isHigh, run.state, kResetRow);
      store(hn::IfThenZeroElse(resets, load(run.state, kOnGridRow)), run.state, kOnGridRow);
      phase = choose(resets, hn::Zero(kWords), phase);
      turns = turns + oneIf(resets);

      const Vec cycles = toCycles(phase);
      store(cycles, run.out[0].rows, i);
      store(turns, turnRows.data(), i);
      Words travel = toPhase(load(step, i));
      if (hasBeats) travel = followBeat(run, i, phase, travel);
      phase = phase + travel;
      turns = turns + countWraps(cycles, toCycles(phase), toSignedCycles(travel));
    }
    if (!hasBeats) store(zero(), run.state, kPeriodRow);
    storeWords(phase, run.state, kPhaseRow);
    // Past 2^24 a float would stop counting, and the shape would freeze.
    store(hn::IfThenElseZero(hn::Abs(turns) < splat(0x1p23F), turns), run.state, kTurnsRow);
  }

  /// How far the phase moves in this frame. One that is off its grid hurries there without a jump,
  /// but not while the period moves, when the grid itself would be spinning.
  Words followBeat(Run& run, int frame, Words phase, Words freeTravel) const {
    constexpr float kSettleSeconds = 0.05;
    constexpr float kMostCyclesASecond = 25;
    const float* periods = run.in[kInputs["beats"]].row(frame);
    const Vec wait = hn::IfThenElse(load(periods) == load(run.state, kPeriodRow),
                                    hn::Max(load(run.state, kWaitRow) - splat(1), zero()),
                                    splat(kSettleSeconds * rate_));
    store(wait, run.state, kWaitRow);
    store(load(periods), run.state, kPeriodRow);

    const BeatPhase grid(run, environment_);
    const Words here = grid.at(frame, periods);
    const int most = environment_.transport.isRunning
                         ? static_cast<int>(kFullCycle * kMostCyclesASecond / rate_)
                         : 0;
    const Ints pull =
        hn::Min(hn::Max(hn::BitCast(kInts, here - phase), splatInt(-most)), splatInt(most));
    const Mask isPulled = hn::And(load(run.state, kOnGridRow) > zero(), wait == zero());
    const Words travel = grid.at(frame + 1, periods) - here +
                         choose(isPulled, hn::BitCast(kWords, pull), hn::Zero(kWords));
    return choose(load(periods) > zero(), travel, freeTravel);
  }

  template <class Wave>
  HWY_INLINE static void draw(Run& run, Wave wave) {
    const Signal shift = run.in[kInputs["phase"]];
    const Signal amp = run.in[kInputs["amp"]];
    float* out = run.out[0].rows;
    for (int i = 0, frames = run.frames; i < frames; ++i) {
      store(wave(load(out, i) + load(shift, i)) * load(amp, i), out, i);
    }
  }

  void drawRandom(Run& run, const Rows& turns) const {
    const Words stream = streamsOf<Lfo>(run);
    float* out = run.out[0].rows;
    for (int i = 0; i < run.frames; ++i) {
      const Vec at = load(out, i) + load(run.in[kInputs["phase"]], i);
      const Ints turn = hn::NearestInt(load(turns.data(), i) + hn::Floor(at));
      Vec value = randomAt(stream, hn::BitCast(kWords, turn));
      if (shape_ == kShapes["smooth"]) {
        const Vec next = randomAt(stream, hn::BitCast(kWords, turn + splatInt(1)));
        const Vec x = at - hn::Floor(at);
        value = value + (next - value) * x * x * (splat(3) - x - x);
      }
      store(value * load(run.in[kInputs["amp"]], i), out, i);
    }
  }

  const Environment& environment_;
  float rate_;
  int shape_;
  bool startsAtRandom_;
  bool keepsToGrid_;  ///< only /main has a single slot
  std::uint32_t seed_;
};

}  // namespace

UnitType describeLfo() {
  return {
      .name = "lfo",
      .place = 60,
      .help =
          "A slow wave for modulation, with exact corners and no band-limiting. In an "
          "instrument it starts with each note; in /main it runs freely, or with beats keeps to "
          "the bar.",
      .inputs = kInputs,
      .outputs = {{"out", "the wave, from -amp to amp"}},
      .settings = kSettings,
      .make = Lfo::make};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
