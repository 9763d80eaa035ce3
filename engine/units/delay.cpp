// Each voice reads its own line at its own place, so here vectors run along time: a few frames of
// one voice. They are turned into rows for the damping, in which each frame waits for the last.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "engine/refusal.h"
#include "engine/simd/transpose-inl.h"
#include "engine/units/delay_line-inl.h"
#include "engine/units/delay_memory.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr Range kFeedbackRange{-1, 1};
constexpr Range kDampingRange{0, 0.95F};

constexpr auto kInputs = tableOf<InputSpec>({
    {"in", 0, {}, "the signal"},
    {"time", 0.001, {}, "seconds, from one frame to max"},
    {"pitch", 0, {}, "semitones by which a string of that length is raised"},
    {"feedback", 0, kFeedbackRange, "how much of the output goes round again"},
    {"damping", 0, kDampingRange,
     "dulls every pass: the pole that a one-pole low-pass would have at 48 kHz"},
    {"beats", 0, {}, "above 0, the time in beats of the tempo, in place of time"},
});
constexpr auto kSettings = tableOf<SettingSpec>({
    {"max", {}, 2, {0.001F, 600}, "seconds that each voice's line holds"},
});

class Delay final : public KernelOf<Delay> {
 public:
  explicit Delay(const UnitSetup& setup)
      : KernelOf({.stateRows = kStateRows,
                  .silence = longestOf(setup),
                  .sharing = Sharing::kAnySettings,
                  .delaysInput = true}),
        environment_(*setup.environment),
        rate_(static_cast<float>(setup.format.rate)),
        longest_(static_cast<float>(longestOf(setup))),
        length_(DelayLine::lengthFor(longestOf(setup))),
        lines_(bytes(setup) / sizeof(float)) {
    if (const double time = setup.inputs[kInputs["time"]];
        time > setup.settings[kSettings["max"]]) {
      throw Refusal("time {0} is longer than the line; add 'max {0}'", time);
    }
  }

  /// The slice at the end is for a prefetch to point at.
  static std::size_t bytes(const UnitSetup& setup) {
    const std::size_t each = DelayLine::floatsFor(DelayLine::lengthFor(longestOf(setup)));
    return (each * setup.slots + kSliceFrames) * sizeof(float);
  }

  void process(Run& run) noexcept override {
    Lines lines(run);
    Rows rows;
    const Signal ages = agesOf(run, rows);
    const int stride = std::min<int>(kLanes, lookaheadAt(ages, run));
    const SteadyReader steady(load(ages, 0));
    for (int first = 0; first < run.frames; first += stride) {
      const int count = std::min(stride, run.frames - first);
      Square square;
      square.fill(zero());
      if (ages.steady()) {
        for (const Voice& voice : lines.all()) square[voice.lane] = steady.read(voice);
      } else {
        const Square own = alongTime(ages, first, count);
        for (const auto& [line, lane] : lines.all())
          square[lane] = line.read(Interpolation(own[lane]));
      }
      turn(square);
      feedBack(run, first, count, square);
      turn(square);
      for (auto& [line, lane] : lines.all()) line.push(square[lane], count);
    }
    lines.save(run);
  }

  [[nodiscard]] int lookahead(const Run& run) const noexcept override {
    Rows rows;
    return lookaheadAt(agesOf(run, rows), run);
  }

  void absorb(Run& run) noexcept override {
    Lines lines(run);
    for (int first = 0; first < run.frames; first += kLanes) {
      const int count = std::min<int>(kLanes, run.frames - first);
      const Square in = alongTime(run.in[kInputs["in"]], first, count);
      for (const auto& [line, lane] : lines.all()) line.add(in[lane], count, run.frames - first);
    }
  }

 private:
  enum StateRow : std::uint8_t { kHeadRow, kFilledRow, kDampedRow, kStateRows };

  struct Voice {
    DelayLine line;
    int lane;
  };

  /// Those of the voices that sound. A paused one's stands still.
  class Lines {
   public:
    HWY_INLINE explicit Lines(const Run& run) {
      for (const Segment& segment : run.segments) {
        const auto& owner = kernelOf<Delay>(segment);
        for (int i = 0; i < segment.count; ++i) {
          if (segment.voices->startsAt[i] > run.time) continue;
          const int lane = segment.first + i;
          const std::size_t start = DelayLine::floatsFor(owner.length_) * segment.voices->slot[i];
          voices_[count_++] = {{owner.lines_.data() + start + kLanes, owner.length_,
                                std::bit_cast<int>(run.state[kHeadRow * kLanes + lane]),
                                std::bit_cast<int>(run.state[kFilledRow * kLanes + lane])},
                               lane};
        }
      }
    }

    HWY_INLINE std::span<Voice> all() { return {voices_.data(), count_}; }

    HWY_INLINE void save(Run& run) {
      for (const auto& [line, lane] : all()) {
        run.state[kHeadRow * kLanes + lane] = std::bit_cast<float>(line.head);
        run.state[kFilledRow * kLanes + lane] = std::bit_cast<float>(line.filled);
      }
    }

   private:
    std::array<Voice, kLanes> voices_;
    std::size_t count_ = 0;
  };

  /// For ages that hold still, the weights of all voices are worked out at once.
  class SteadyReader {
   public:
    HWY_INLINE explicit SteadyReader(Vec ages) {
      const Interpolation at(ages);
      hn::Store(at.whole, kInts, wholes_.data());
      for (int i = 0; i < Interpolation::kTaps; ++i) store(at.weights[i], weights_.data(), i);
    }

    [[nodiscard]] HWY_INLINE Vec read(const Voice& voice) const {
      const auto weight = [&](int i) { return splat(weights_[i * kLanes + voice.lane]); };
      return voice.line.read(wholes_[voice.lane], {weight(0), weight(1), weight(2), weight(3)});
    }

   private:
    alignas(kVectorAlignment) std::array<std::int32_t, kLanes> wholes_;
    alignas(kVectorAlignment) std::array<float, Interpolation::kTaps * kLanes> weights_;
  };

  /// It is a whole number as a float too, or a long line could be read past its end.
  static int longestOf(const UnitSetup& setup) {
    return static_cast<int>(
        static_cast<float>(std::ceil(setup.settings[kSettings["max"]] * setup.format.rate)));
  }

  /// In frames. Even a NaN comes out as a place on the line.
  HWY_INLINE Signal agesOf(const Run& run, Rows& rows) const {
    const Vec longest = gatherRow(
        run.segments, [](const Segment& each) { return splat(kernelOf<Delay>(each).longest_); });
    const auto toAge = [longest, rate = splat(rate_)](Vec seconds, Vec shortening, Vec damping) {
      // The damping filter delays too. Reading that much sooner keeps a string in tune.
      const Vec age = rate * seconds * shortening - damping;
      return hn::IfThenElse(age > splat(1), hn::Min(age, longest), splat(1));
    };
    const auto toShortening = [](Vec pitch) { return ratioOf(hn::Neg(pitch)); };
    const auto toLag = [this](Vec damping) {
      const Vec pole = poleOf(damping);
      return pole / (splat(1) - pole);
    };
    std::array<Rows, 3> parts;
    return map(rows.data(), run.frames, toAge, secondsOf(run, parts[2]),
               map(parts[0].data(), run.frames, toShortening, run.in[kInputs["pitch"]]),
               map(parts[1].data(), run.frames, toLag, run.in[kInputs["damping"]]));
  }

  HWY_INLINE Signal secondsOf(const Run& run, Rows& rows) const {
    const Signal time = run.in[kInputs["time"]];
    const Signal beats = run.in[kInputs["beats"]];
    if (isAlways(beats, 0)) return time;
    const Transport& transport = environment_.transport;
    const Frame first = environment_.origin + static_cast<Frame>(run.time);
    const bool steady = allSteady(time, beats) && first >= transport.since + transport.glide;
    for (int i = 0; i < (steady ? 1 : run.frames); ++i) {
      const Vec synced =
          load(beats, i) * splat(static_cast<float>(60 / transport.bpmAt(first + i)));
      store(hn::IfThenElse(synced > zero(), synced, load(time, i)), rows.data(), i);
    }
    return {rows.data(), steady ? 0 : kLanes};
  }

  /// A pole p loses p / (1 - p)^2 times the squared angle of a frame, so this keeps the loss at
  /// each frequency the same at every rate.
  [[nodiscard]] HWY_INLINE Vec poleOf(Vec damping) const {
    const Vec pole = clamp(damping, kDampingRange);
    if (rate_ == kReferenceRate) return pole;
    const Vec frames = splat(rate_ / kReferenceRate) / (splat(1) - pole);
    return splat(1) -
           splat(2) / (splat(1) + hn::Sqrt(splat(1) + splat(4) * pole * frames * frames));
  }

  /// The cubic reads one frame nearer than the age.
  HWY_INLINE static int lookaheadAt(Signal ages, const Run& run) {
    const Vec most = splat(kSliceFrames + 1);
    Vec least = most;
    for (int i = 0; i < (ages.steady() ? 1 : run.frames); ++i)
      least = hn::Min(least, load(ages, i));
    least = hn::MinOfLanes(kFloats, hn::IfThenElse(soundingLanes(run), least, most));
    return std::max(static_cast<int>(hn::GetLane(least)) - 1, 1);
  }

  HWY_NOINLINE static void turn(Square& square) { transposeSquare(square); }

  /// A vector for each lane, with `count` of its frames and then the last again.
  HWY_INLINE static Square alongTime(Signal signal, int first, int count) {
    Square square;
    for (int i = 0; i < kLanes; ++i) square[i] = load(signal, first + std::min(i, count - 1));
    turn(square);
    return square;
  }

  /// Gives out the rows that were read, and turns them into those to write.
  HWY_INLINE void feedBack(Run& run, int first, int count, Square& rows) const {
    const Signal in = run.in[kInputs["in"]];
    const Signal dampings = run.in[kInputs["damping"]];
    const Signal feedbacks = run.in[kInputs["feedback"]];
    float* out = run.out[0].rows;
    Vec damped = load(run.state, kDampedRow);
    const int span = allSteady(dampings, feedbacks) ? count : 1;
    for (int start = 0; start < count; start += span) {
      const Vec damping = poleOf(load(dampings, first + start));
      const Vec feedback = clamp(load(feedbacks, first + start), kFeedbackRange);
      for (int i = start; i < start + span; ++i) {
        damped = hn::MulAdd(damping, damped, (splat(1) - damping) * rows[i]);
        store(damped, out, first + i);
        rows[i] = load(in, first + i) + feedback * damped;  // not fused, as `absorb` cannot be
      }
    }
    store(damped, run.state, kDampedRow);
  }

  const Environment& environment_;
  float rate_;
  float longest_;
  int length_;
  DelayMemory lines_;
};

}  // namespace

UnitType describeDelay() {
  return {.name = "delay",
          .place = 180,
          .help = "An interpolating delay line, for echo, chorus and plucked strings.",
          .inputs = kInputs,
          .outputs = {{"out", "the delayed signal alone"}},
          .settings = kSettings,
          .make = Delay::make,
          .ownBytes = Delay::bytes};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
