// LFNoise and LFDNoise: random points at a given rate, and a curve from each to the next.
#include <hwy/foreach_target.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "engine/ugens/noise/dice-inl.h"
#include "engine/ugens/noise/events-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

constexpr int kCurvePoints = 4;

/// For each power of the way through a segment, the weights of the last points, oldest first.
using Spline = std::array<std::array<float, kCurvePoints>, kCurvePoints>;

class SlowNoise final : public Ugen {
 public:
  /// A variant is a curve, and may have `kDynamic` added.
  enum Variant : std::uint8_t { kSteps, kLines, kParabolas, kCubics, kTwoLevels, kDynamic };

  explicit SlowNoise(const UgenSetup& setup)
      : Ugen({.stateRows = kFirstPowerRow + kCurvePoints}),
        curve_(setup.variant % kDynamic),
        degree_(curve_ == kTwoLevels ? 0 : curve_),
        isDynamic_(setup.variant >= kDynamic),
        rate_(static_cast<float>(setup.sampleRate())),
        seed_(setup.seed) {}

  void start(UgenRun& run) const noexcept override {
    // The parabolas set out from near 0, and the others from anywhere.
    const int earlierPoints = curve_ == kParabolas ? 1 : degree_;
    for (int i = 0; i < earlierPoints; ++i) addPoint(run, firstLanes(kLanes));
    process(run);
  }

  void process(UgenRun& run) const noexcept override {
    const Signal hertz = run.in(0);
    Ints pace = paceFor(load(hertz, 0));
    for (int i = 0; i < run.frames;) {
      if (isDynamic_ && !hertz.steady()) pace = paceFor(load(hertz, i));
      const Mask isOver = hn::RebindMask(kFloats, ticksLeft(run) < pace);
      if (anyActive(run, isOver)) beginSegment(run, isOver, load(hertz, i));
      const bool keepsPace = hertz.steady() || !isDynamic_;
      const int frames = keepsPace ? framesWithoutEnd(run, pace, run.frames - i) : 1;
      if (frames == run.frames && degree_ == 0) {
        store(load(run.state, kFirstPowerRow), run.steady());
      } else {
        draw(run, pace, run.moving() + i * kLanes, frames);
      }
      setTicksLeft(run, ticksLeft(run) - pace * splatInt(frames));
      i += frames;
    }
  }

 private:
  enum Row : std::uint8_t {
    kLeftRow = Dice::kRows,
    kTickRow,  ///< the part of the segment that a tick is
    kFirstPointRow
  };
  static constexpr int kFirstPowerRow = kFirstPointRow + kCurvePoints;

  // A plain segment lasts whole frames, which are its ticks, and reads the frequency as it begins.
  // A dynamic one has this many, and the frequency says how fast they pass.
  static constexpr int kDynamicTicks = 1 << 30;

  /// By degree: a hold, a line, a B-spline, and Catmull and Rom's scaled to stay within 1.
  static constexpr std::array<Spline, 4> kSplines{
      {{{{0, 0, 0, 1}}},
       {{{0, 0, 1, 0}, {0, 0, -1, 1}}},
       {{{0, 0.5F, 0.5F, 0}, {0, -1, 1, 0}, {0, 0.5F, -1, 0.5F}}},
       {{{0, 0.8F, 0, 0},
         {-0.4F, 0, 0.4F, 0},
         {0.8F, -2, 1.6F, -0.4F},
         {-0.4F, 1.2F, -1.2F, 0.4F}}}}};

  HWY_INLINE static Ints ticksLeft(const UgenRun& run) {
    return hn::BitCast(kInts, load(run.state, kLeftRow));
  }

  HWY_INLINE static void setTicksLeft(const UgenRun& run, Ints ticks) {
    store(hn::BitCast(kFloats, ticks), run.state, kLeftRow);
  }

  /// Ticks a frame.
  [[nodiscard]] HWY_INLINE Ints paceFor(Vec hertz) const {
    if (!isDynamic_) return splatInt(1);
    return hn::NearestInt(clamp(hertz * splat(kDynamicTicks / rate_), 0, kDynamicTicks));
  }

  /// From 1 to `most`: how long every segment will last, or a little less.
  [[nodiscard]] HWY_INLINE int framesWithoutEnd(const UgenRun& run, Ints pace, int most) const {
    if (most == 1) return 1;
    const Vec frames = hn::ConvertTo(kFloats, ticksLeft(run)) / hn::ConvertTo(kFloats, pace) -
                       splat(isDynamic_ ? 0.01F : 0);  // in case it was rounded up
    const Vec all = splat(static_cast<float>(most));
    const Mask endsSooner = hn::And(frames < all, maskOf(run.pass.active));
    if (!any(endsSooner)) return most;
    const Vec least = hn::MinOfLanes(kFloats, hn::IfThenElse(endsSooner, frames, all));
    return static_cast<int>(std::max(hn::GetLane(least), 1.0F));
  }

  HWY_INLINE void draw(const UgenRun& run, Ints pace, float* out, int frames) const {
    const float* const powers = run.state + kFirstPowerRow * kLanes;
    const std::array<Vec, kCurvePoints> terms{load(powers, 0), load(powers, 1), load(powers, 2),
                                              load(powers, 3)};
    const Vec tick = load(run.state, kTickRow);
    Ints left = isDynamic_ ? ticksLeft(run) - pace : ticksLeft(run);
    for (int i = 0; i < frames; ++i, left = left - pace) {
      const Vec way = hn::NegMulAdd(hn::ConvertTo(kFloats, left), tick, splat(1));
      const Vec upper = hn::MulAdd(hn::MulAdd(terms[3], way, terms[2]), way, terms[1]);
      store(hn::MulAdd(upper, way, terms[0]), out, i);
    }
  }

  HWY_NOINLINE void addPoint(const UgenRun& run, Mask lanes) const {
    constexpr int kNewestRow = kFirstPointRow + kCurvePoints - 1;
    for (int row = kFirstPointRow; row < kNewestRow; ++row) {
      setRow(run, row, lanes, load(run.state, row + 1));
    }
    const Vec point = eitherSign(Dice(run, seed_).roll(lanes));
    setRow(run, kNewestRow, lanes, curve_ == kTwoLevels ? hn::CopySign(splat(1), point) : point);
  }

  HWY_NOINLINE void beginSegment(const UgenRun& run, Mask lanes, Vec hertz) const {
    constexpr float kLowestHertz = 0.001F;
    addPoint(run, lanes);
    for (int power = 0; power <= degree_; ++power) {
      Vec sum = zero();
      for (int i = 0; i < kCurvePoints; ++i) {
        const Vec point = load(run.state, kFirstPointRow + i);
        sum = hn::MulAdd(point, splat(kSplines[degree_][power][i]), sum);
      }
      setRow(run, kFirstPowerRow + power, lanes, sum);
    }
    const Vec frames = splat(rate_) / clamp(hertz, kLowestHertz, rate_);
    const Vec ticks = isDynamic_ ? splat(kDynamicTicks)
                                 : hn::Max(hn::Floor(frames), splat(curve_ == kParabolas ? 2 : 1));
    setRow(run, kTickRow, lanes, splat(1) / ticks);
    setTicksLeft(run, ticksLeft(run) + hn::NearestInt(hn::IfThenElseZero(lanes, ticks)));
  }

  int curve_;
  int degree_;
  bool isDynamic_;
  float rate_;
  std::uint32_t seed_;
};

}  // namespace

UgenTypes describeSlowNoiseUgens() {
  using enum SlowNoise::Variant;
  constexpr auto kMake = makeUgen<SlowNoise>;
  return {{"LFNoise0", "ak", 1, 1, kMake, kSteps},
          {"LFNoise1", "ak", 1, 1, kMake, kLines},
          {"LFNoise2", "ak", 1, 1, kMake, kParabolas,
           "It stays between -1 and 1, even when its frequency changes."},
          {"LFClipNoise", "ak", 1, 1, kMake, kTwoLevels},
          {"LFDNoise0", "ak", 1, 1, kMake, kDynamic + kSteps},
          {"LFDNoise1", "ak", 1, 1, kMake, kDynamic + kLines},
          {"LFDNoise3", "ak", 1, 1, kMake, kDynamic + kCubics},
          {"LFDClipNoise", "ak", 1, 1, kMake, kDynamic + kTwoLevels}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
