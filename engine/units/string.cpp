// Waveguide strings that meet at a bridge (Stilson 2006, appendix B), with the amplitude servo of
// appendix C.
//
// A wave goes round each string through a delay line, an all-pass that supplies the fraction of a
// frame, and a damping filter that delays every frequency alike. That filter blends in a
// triangular average, which is wider at a higher rate so that it dulls the same frequencies. The
// bridge yields to the strings' mean, so it drains them only while they move together.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <vector>

#include "engine/refusal.h"
#include "engine/units/delay_memory.h"
#include "engine/units/filter/filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kDecayRange{0.01F, 100};
constexpr Range kDampingRange{0, 1};
constexpr Range kDetuneRange{-100, 100};
constexpr Range kCouplingRange{0, 1000};
constexpr Range kSustainRange{0, 1};
constexpr int kMostStrings = 3;

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "what strikes or plucks them, such as a burst of noise"},
    {"freq", 440, {}, "Hz, from lowest to a quarter of the rate; above 48 kHz, to 10 kHz or more"},
    {"pitch", 0, {}, "semitones on top of freq"},
    {"decay", 4, kDecayRange, "seconds in which a lone string's fundamental falls by 60 dB"},
    {"damping", 0.3, kDampingRange, "how much sooner the overtones die"},
    {"detune", 1, kDetuneRange, "cents between the outer strings"},
    {"coupling", 30, kCouplingRange,
     "dB a second that the bridge takes from two or three strings moving together"},
    {"sustain", 0, kSustainRange,
     "once struck, each string is held as loud as a sine of this amplitude, in spite "
     "of decay and coupling; 0 lets go"},
});
constexpr auto kStringCounts = tableOf({"1", "2", "3"});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"strings", kStringCounts, kStringCounts["2"], {}, "how many"},
    {"lowest", {}, 20, {1, 1000}, "Hz of the lowest note, which sets the memory"},
});

/// One string's ring of samples in every voice of a pack. Positions are whole numbers in floats.
struct Lines {
  float* samples;
  int silentStart;  ///< of the line that is only read, since all packs and threads share it
  Ints start;
  Vec length;
  Vec head;
  Vec filled;  ///< older samples are another note's; ignoring them spares clearing the line

  [[nodiscard]] HWY_INLINE Vec tap(Vec age) const {
    const Vec place = head - age + hn::IfThenElseZero(age > head, length);
    const Vec sample = hn::GatherIndex(kFloats, samples, start + hn::ConvertTo(kInts, place));
    return hn::IfThenZeroElse(age > filled, sample);
  }

  HWY_INLINE void write(Vec sample) const {
    alignas(kVectorAlignment) std::array<float, kLanes> values;
    alignas(kVectorAlignment) std::array<std::int32_t, kLanes> places;
    store(sample, values.data());
    hn::Store(start + hn::ConvertTo(kInts, head), kInts, places.data());
    for (int lane = 0; lane < kLanes; ++lane) {
      if (places[lane] < silentStart) samples[places[lane]] = values[lane];
    }
  }

  HWY_INLINE void advance() {
    head = hn::IfThenElseZero(head + splat(1) < length, head + splat(1));
    filled = hn::Min(filled + splat(1), length);
  }
};

class String final : public KernelOf<String> {
 public:
  explicit String(const UnitSetup& setup)
      : KernelOf({.stateRows = kStringRows + rowsOfEach(reachOf(setup)) * stringsOf(setup),
                  .silence = lengthOf(setup),
                  .sharing = Sharing::kNone}),
        rate_(static_cast<float>(setup.format.rate)),
        lowest_(static_cast<float>(setup.settings[kSettings["lowest"]]) / rate_),
        strings_(stringsOf(setup)),
        reach_(reachOf(setup)),
        length_(lengthOf(setup)),
        slots_(setup.slots),
        samples_(bytes(setup) / sizeof(float)) {
    if (setup.inputs[kInputs["freq"]] > 0 &&
        setup.inputs[kInputs["freq"]] < setup.settings[kSettings["lowest"]]) {
      throw Refusal("freq {0} needs a longer string; add 'lowest {0}'",
                    setup.inputs[kInputs["freq"]]);
    }
  }

  /// One more voice's worth is for the lanes that are not playing.
  static std::size_t bytes(const UnitSetup& setup) {
    return sizeof(float) * lengthOf(setup) * stringsOf(setup) * (setup.slots + 1);
  }

  void process(Run& run) noexcept override {
    Rows rows;
    const Signal hertz =
        transpose(rows, run.frames, run.in[kInputs["freq"]], run.in[kInputs["pitch"]]);
    const auto isPlaying = hn::RebindMask(kInts, soundingLanes(run));
    const Ints slot = hn::IfThenElse(
        isPlaying, hn::Load(kInts, run.segments[0].voices->slot.data()), hn::Set(kInts, slots_));
    Lines lines{samples_.data(),
                slots_ * length_ * strings_,
                slot * hn::Set(kInts, length_ * strings_),
                splat(static_cast<float>(length_)),
                load(run.state, kHeadRow),
                load(run.state, kFilledRow)};
    const bool isSteady = allSteady(hertz, run.in[kInputs["decay"]], run.in[kInputs["damping"]],
                                    run.in[kInputs["detune"]], run.in[kInputs["coupling"]],
                                    run.in[kInputs["sustain"]]);
    const int span = isSteady ? run.frames : 1;
    for (int first = 0; first < run.frames; first += span) {
      const Tuned tuned = tune(run, first, load(hertz, first));
      for (int i = first; i < first + span; ++i) {
        store(step(load(run.in[kInputs["in"]], i), tuned, lines, run.state), run.out[0].rows, i);
        lines.advance();
      }
    }
    store(lines.head, run.state, kHeadRow);
    store(lines.filled, run.state, kFilledRow);
  }

 private:
  enum Row : std::uint8_t { kHeadRow, kFilledRow, kLoudestRow, kInputMeanRow, kServoRows };
  static constexpr int kStringRows = kServoRows + 3;
  enum RowOfEach : std::uint8_t { kMeanRow, kPastRows };  // of the all-pass, the latest first

  struct Tuned {
    Vecs<kMostStrings> wholeFrames;
    Vecs<kMostStrings> allpass;
    Vec frequency;
    Vec gain;
    Vec smoothing;
    Vec bridge;
    Vec sustain;
    Vec heldLoss;  ///< what the fundamental of a sustained string loses on each trip
  };

  static int stringsOf(const UnitSetup& setup) { return 1 + setup.choice(kSettings["strings"]); }

  /// The frames that the damping filter spans on either side of its middle, which is its delay.
  static int reachOf(const UnitSetup& setup) {
    return std::max(1, (2 * setup.format.rate - 1) / kReferenceRate);
  }

  static int rowsOfEach(int reach) { return kPastRows + 2 * reach; }

  static int lengthOf(const UnitSetup& setup) {
    return static_cast<int>(setup.format.rate / setup.settings[kSettings["lowest"]]) + 2;
  }

  /// The triangle's height at `offset` frames from its middle.
  [[nodiscard]] float weightAt(int offset) const { return static_cast<float>(reach_ + 1 - offset); }

  /// Passes `next` through the damping filter, whose `past` it joins.
  HWY_INLINE Vec damp(Vec next, Vec smoothing, float* past) const {
    const Vec middle = load(past, reach_ - 1);
    const auto bend = [&](Vec later, int offset) {
      return (later - middle) - (middle - load(past, reach_ - 1 + offset));
    };
    Vec curve = bend(next, reach_);
    for (int offset = 1; offset < reach_; ++offset) {
      curve =
          hn::MulAdd(splat(weightAt(offset)), bend(load(past, reach_ - 1 - offset), offset), curve);
    }
    for (int row = 2 * reach_ - 1; row > 0; --row) store(load(past, row - 1), past, row);
    store(next, past, 0);
    return hn::MulAdd(smoothing, curve, middle);
  }

  [[nodiscard]] HWY_INLINE Tuned tune(const Run& run, int frame, Vec hertz) const {
    Tuned c{};
    const float highest = 1 / static_cast<float>(reach_ + 3);
    c.frequency = clamp(hertz / splat(rate_), lowest_, highest);
    const Vec detune = clamp(load(run.in[kInputs["detune"]], frame), kDetuneRange);
    for (int s = 0; s < strings_; ++s) {
      const float side = strings_ == 1 ? 0 : static_cast<float>(s) / (strings_ - 1) - 0.5F;
      const Vec f = clamp(c.frequency * ratioOf(detune * splat(side / 100)), lowest_, highest);
      const Vec delay = splat(1) / f - splat(static_cast<float>(reach_));
      c.wholeFrames[s] = hn::Round(delay) - splat(1);
      // From a half to one and a half frames, exactly so at the fundamental.
      const Vec rest = (delay - c.wholeFrames[s]) * f * splat(0.5F);
      c.allpass[s] = sineNearZero(f * splat(0.5F) - rest) / sine(f * splat(0.5F) + rest);
    }

    const Vec tripSeconds = splat(1) / (c.frequency * splat(rate_));
    const Vec decay = clamp(load(run.in[kInputs["decay"]], frame), kDecayRange);
    const Vec kept = amplitudeOf(splat(-60) * tripSeconds / decay);
    // The gain makes up what damping takes from the fundamental, and must stay under 1 to do so.
    const Vec sin = HalfAngle(c.frequency * splat(rate_ / kReferenceRate)).sin;
    const Vec dulled =
        hn::Min(clamp(load(run.in[kInputs["damping"]], frame), kDampingRange) * sin * sin,
                (splat(1) - kept) * splat(0.5F));
    const Vec nearest = HalfAngle(c.frequency).sin;
    Vec loss = splat(4 * weightAt(1)) * nearest * nearest;
    for (int offset = 2; offset <= reach_; ++offset) {
      const Vec further = sine(c.frequency * splat(0.5F * static_cast<float>(offset)));
      loss = hn::MulAdd(splat(4 * weightAt(offset)) * further, further, loss);
    }
    c.smoothing = dulled / loss;

    constexpr float kHeldGain = 0.999F;
    c.sustain = clamp(load(run.in[kInputs["sustain"]], frame), kSustainRange);
    const Mask isHeld = c.sustain > zero();
    c.gain = hn::IfThenElse(isHeld, splat(kHeldGain), kept / (splat(1) - dulled));
    c.heldLoss = dulled + splat(1 - kHeldGain);
    const Vec coupling = clamp(load(run.in[kInputs["coupling"]], frame), kCouplingRange);
    const Vec drained = splat(1) - amplitudeOf(hn::Neg(coupling) * tripSeconds);
    c.bridge = strings_ == 1 ? zero() : hn::IfThenZeroElse(isHeld, drained);
    return c;
  }

  /// The extra gain on each trip that brings `power` to the sustain level, by a controller with a
  /// proportional and an integral term. Its speeds are in periods, so every note behaves alike.
  HWY_INLINE static Vec servo(Vec power, const Tuned& c, float* state) {
    constexpr float kProportion = 0.015F;
    constexpr float kIntegration = 0.005F * kProportion;
    Vecs<3> rows = loadRows<3>(state, kServoRows);
    power = followPower(power, c.frequency * splat(0.2F), rows[0], rows[1]);
    const Vec wanted = c.sustain * c.sustain * splat(0.5F);
    const Mask isHeld = wanted > zero();
    const Vec lack = hn::IfThenElseZero(isHeld, splat(2) * (wanted - power) / (wanted + power));
    // Far from the level, as in silence, the integral would only store up an overshoot.
    const Vec near = hn::IfThenElseZero(lack < splat(1), lack);
    const Vec integral = hn::MulAdd(near, c.frequency * splat(kIntegration), rows[2]);
    rows[2] = hn::IfThenElseZero(isHeld, clamp(integral, -kProportion, 4 * kProportion));
    storeRows(rows, state, kServoRows);
    return hn::IfThenElseZero(isHeld, hn::MulAdd(lack, splat(kProportion), rows[2] + c.heldLoss));
  }

  /// A loop of delay also rings at 0 Hz, which a string with fixed ends does not. Neither the input
  /// nor the servo may feed that mode.
  HWY_INLINE static Vec withoutMean(Vec x, const Tuned& c, float* rows, int row) {
    const Vec rest = x - load(rows, row);
    store(hn::MulAdd(rest, c.frequency * splat(0.25F), load(rows, row)), rows, row);
    return rest;
  }

  HWY_INLINE Vec step(Vec in, const Tuned& c, const Lines& lines, float* state) const {
    const Vec share = splat(1 / static_cast<float>(strings_));
    const auto rowsOf = [&](int s) {
      return state + (kStringRows + s * rowsOfEach(reach_)) * kLanes;
    };
    Vecs<kMostStrings> arriving{};
    Vec sum = zero();
    Vec power = zero();
    Lines line = lines;
    for (int s = 0; s < strings_; ++s, line.samples += length_) {
      // Both inputs of the all-pass come from the line, so that it does not click when a glide
      // changes the number of whole frames.
      float* past = rowsOf(s) + kPastRows * kLanes;
      const Vec next = hn::MulAdd(c.allpass[s], line.tap(c.wholeFrames[s]) - load(past, 0),
                                  line.tap(c.wholeFrames[s] + splat(1)));
      arriving[s] = damp(next, c.smoothing, past) * c.gain;
      sum = sum + arriving[s];
      power = hn::MulAdd(arriving[s], arriving[s], power);
    }

    Ceiling ceiling(load(state, kLoudestRow));
    ceiling.hear(in);
    store(ceiling.loudest(), state, kLoudestRow);
    const Vec push = servo(power * share, c, state);
    const Vec common =
        hn::NegMulAdd(c.bridge, sum * share, withoutMean(in, c, state, kInputMeanRow));
    Vec out = zero();
    line = lines;
    for (int s = 0; s < strings_; ++s, line.samples += length_) {
      const Vec swing = withoutMean(arriving[s], c, rowsOf(s), kMeanRow);
      const Vec leaving =
          ceiling.clip(hn::MulAdd(push, swing, arriving[s] + common), Ceiling::heightFor(splat(1)));
      line.write(leaving);
      out = out + leaving;
    }
    return out * share;
  }

  float rate_;
  float lowest_;  ///< cycles a frame
  int strings_;
  int reach_;
  int length_;
  int slots_;
  DelayMemory samples_;
};

}  // namespace

UnitType describeString() {
  return {
      .name = "string",
      .place = 190,
      .help =
          "One to three strings on one bridge, as in a piano. Well apart they beat; close together "
          "they lock, and a loud quick decay gives way to a quiet slow one.",
      .inputs = kInputs,
      .outputs = {{"out", "the mean of the strings"}},
      .settings = kSettings,
      .make = String::make,
      .ownBytes = String::bytes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
