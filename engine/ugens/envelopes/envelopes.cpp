// Envelopes follow their segments as vectors. Only a lane in which one ends, or whose gate changes,
// is played again by itself.
#include <hwy/foreach_target.h>

#include <bit>
#include <cstddef>
#include <limits>
#include <memory>

#include "engine/simd/math-inl.h"
#include "engine/ugens/envelopes/course.h"
#include "engine/ugens/triggers/lane_state.h"
#include "engine/ugens/ugen-inl.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {
namespace {

/// The segments of a pack.
class Segments {
 public:
  explicit Segments(const UgenRun& run)
      : run_(run), rows_(run.state + offsetof(EnvelopeState, segment) / sizeof(float) * kLanes) {}

  [[nodiscard]] Ints left() const { return whole(offsetof(EnvelopeSegment, left)); }
  [[nodiscard]] Vec base() const { return field(offsetof(EnvelopeSegment, base)); }
  [[nodiscard]] bool areLevel() const { return !anyActive(run_, hn::Not(slope() == zero())); }

  /// The levels of a run's first frame, or of all of its frames.
  void write(float* rows, int frames) const {
    const Vec x = xAt(0);
    Vec shaped = x;
    if (has(Form::kCurve)) shaped = hn::IfThenElse(is(Form::kCurve), exponentialLessOne(x), shaped);
    if (has(Form::kGrowth)) shaped = hn::IfThenElse(is(Form::kGrowth), exponential(x), shaped);
    store(hn::MulAdd(scale(), shaped, base()), rows);
    if (frames > 1) continueGeometrically(rows);

    const Mask isRounded = hn::RebindMask(kFloats, form() > numberOf(Form::kGrowth));
    if (anyActive(run_, isRounded)) writeRounded(isRounded, rows, frames);
  }

  void moveOn(LaneSet except) const {
    const Ints later = hn::Max(left() - splatInt(run_.frames), splatInt(0));
    const Ints kept = hn::IfThenElse(hn::RebindMask(kInts, maskOf(except)), left(), later);
    store(hn::BitCast(kFloats, kept), rows_, offsetof(EnvelopeSegment, left) / sizeof(float));
  }

 private:
  using Form = EnvelopeSegment::Form;

  /// In a line or an exponential, each step is a fixed multiple of the last. Odd and even frames
  /// are worked out apart, so that neither waits for the other.
  void continueGeometrically(float* rows) const {
    const Vec growth = field(offsetof(EnvelopeSegment, growth));
    const Vec start = load(rows);
    const Mask grows = hn::Not(growth == zero());
    Vec step = hn::Neg(slope());
    if (anyActive(run_, grows)) step = hn::IfThenElse(grows, exponential(xAt(0)) * growth, step);
    step = step * scale();
    const Vec twoSteps = step * (growth + splat(2));
    const Vec ratio = hn::MulAdd(growth, growth + splat(2), splat(1));
    Vec evenRise = zero();
    Vec oddRise = step;
    for (int i = 0; i < kSliceFrames; i += 2) {
      store(start + evenRise, rows, i);
      store(start + oddRise, rows, i + 1);
      evenRise = hn::MulAdd(evenRise, ratio, twoSteps);
      oddRise = hn::MulAdd(oddRise, ratio, twoSteps);
    }
  }

  HWY_NOINLINE void writeRounded(Mask lanes, float* rows, int frames) const {
    for (int i = 0; i < frames; ++i) {
      const Vec x = xAt(i);
      const Vec sine = sineNearZero(x);
      Vec shaped = hn::IfThenElse(is(Form::kSine), sine, sine * sine);
      shaped = hn::IfThenElse(is(Form::kSquare), x * hn::Abs(x), shaped);
      shaped = hn::IfThenElse(is(Form::kCube), x * x * x, shaped);
      store(hn::IfThenElse(lanes, hn::MulAdd(scale(), shaped, base()), load(rows, i)), rows, i);
    }
  }

  [[nodiscard]] Vec xAt(int frame) const {
    const Ints count = left() - whole(offsetof(EnvelopeSegment, origin)) - splatInt(frame + 1);
    return hn::MulAdd(slope(), hn::ConvertTo(kFloats, count),
                      field(offsetof(EnvelopeSegment, anchor)));
  }

  static Ints numberOf(Form which) { return splatInt(static_cast<int>(which)); }
  [[nodiscard]] Mask is(Form which) const {
    return hn::RebindMask(kFloats, form() == numberOf(which));
  }
  [[nodiscard]] bool has(Form which) const { return anyActive(run_, is(which)); }
  [[nodiscard]] Ints form() const { return whole(offsetof(EnvelopeSegment, form)); }
  [[nodiscard]] Vec slope() const { return field(offsetof(EnvelopeSegment, slope)); }
  [[nodiscard]] Vec scale() const { return field(offsetof(EnvelopeSegment, scale)); }
  [[nodiscard]] Ints whole(std::size_t offset) const { return hn::BitCast(kInts, field(offset)); }
  [[nodiscard]] Vec field(std::size_t offset) const {
    return load(rows_, static_cast<int>(offset / sizeof(float)));
  }

  const UgenRun& run_;
  float* rows_;
};

class EnvelopeUgen final : public Ugen {
 public:
  explicit EnvelopeUgen(const UgenSetup& setup)
      : Ugen({.stateRows = kRowsOf<EnvelopeState>, .hasEffect = true, .hasDoneFlag = true}),
        course_(Course::make(setup)),
        followsGate_(course_->followsGate()) {}

  void start(UgenRun& run) const noexcept override {
    float* const row = run.steady();
    store(zero(), row);
    for (const int lane : run.active()) row[lane] = course_->start(run, lane);
  }

  void process(UgenRun& run) const noexcept override {
    const Segments segments(run);
    const Mask isUnderWay = hn::RebindMask(kFloats, segments.left() > splatInt(0));
    const Mask isGated = followsGate_ ? gateChanges(run) : firstLanes(0);
    if (anyActive(run, hn::Or(isUnderWay, isGated))) {
      move(run, lanesOf(isUnderWay), lanesOf(isGated));
    } else {
      store(segments.base(), run.steady());
    }
  }

 private:
  HWY_INLINE static Mask gateChanges(const UgenRun& run) {
    const Signal gate = run.in(0);
    const Vec old = load(run.state, offsetof(EnvelopeState, gate) / sizeof(float));
    const auto changesAt = [&](int frame) {
      const Vec now = load(gate, frame);
      return hn::Not(oneIf(now > zero()) - oneIf(now <= splat(-1)) == old);
    };
    Mask changes = changesAt(0);
    for (int i = 1; i < run.frames && !gate.steady(); ++i) changes = hn::Or(changes, changesAt(i));
    return changes;
  }

  HWY_NOINLINE void move(const UgenRun& run, LaneSet underWay, LaneSet gated) const {
    const Segments segments(run);
    const LaneSet ending =
        lanesOf(hn::RebindMask(kFloats, segments.left() < splatInt(run.frames + 1)));
    const LaneSet turning = ((underWay & ending) | gated) & run.pass.active;
    const bool isSteady = turning == 0 && segments.areLevel();
    float* const rows = isSteady ? run.steady() : run.moving();
    segments.write(rows, isSteady ? 1 : run.frames);
    segments.moveOn(turning);
    for (const int lane : BitsIn{turning}) course_->play(run, lane, rows);
  }

  std::unique_ptr<const Course> course_;
  bool followsGate_;
};

/// It counts the frames since the last that was loud, but only once there has been one.
class DetectSilence final : public Ugen {
 public:
  explicit DetectSilence(const UgenSetup& setup)
      : Ugen({.stateRows = kRows, .hasEffect = true}), rate_(setup.sampleRate()) {}

  void start(UgenRun& run) const noexcept override {
    store(hn::BitCast(kFloats, splatInt(kUnheard)), run.state, kQuietFrames);
    store(zero(), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    for (const int lane :
         BitsIn{lanesOf(hn::Not(first(run, kTime) == load(run.state, kLastTime)))}) {
      const float seconds = run.stateAt(kLastTime, lane) = run.value(kTime, lane);
      run.stateAt(kFramesAllowed, lane) = std::bit_cast<float>(wholePart(seconds * rate_));
    }
    const Ints quiet = hn::BitCast(kInts, load(run.state, kQuietFrames));
    const Ints allowed = hn::Max(hn::BitCast(kInts, load(run.state, kFramesAllowed)), splatInt(1));
    const auto mayEnd = allowed - splatInt(run.frames + 1) < quiet;
    const Ints later = anyActive(run, hn::RebindMask(kFloats, mayEnd))
                           ? countEachFrame(run, quiet, allowed)
                           : countBack(run, quiet);
    store(hn::BitCast(kFloats, later), run.state, kQuietFrames);
  }

 private:
  enum Input : std::uint8_t { kSound, kThreshold, kTime, kDoneAction };
  enum Row : std::uint8_t { kQuietFrames, kFramesAllowed, kLastTime, kRows };
  static constexpr int kUnheard = -1;
  static constexpr int kLongest = std::numeric_limits<int>::max() - 2 * kSliceFrames;

  HWY_INLINE static Mask isLoud(const UgenRun& run, int frame) {
    return hn::Abs(load(run.in(kSound), frame)) > first(run, kThreshold);
  }

  /// While there is sound, the last frame or two tell all.
  static Ints countBack(const UgenRun& run, Ints quiet) {
    store(zero(), run.steady());
    Ints count = quiet + hn::IfThenZeroElse(quiet < splatInt(0), splatInt(run.frames));
    Mask isSought = maskOf(run.pass.active);
    const int frames = run.in(kSound).steady() ? 1 : run.frames;
    for (int back = 0; back < frames && any(isSought); ++back) {
      const Mask isFound = hn::And(isSought, isLoud(run, frames - 1 - back));
      count = hn::IfThenElse(hn::RebindMask(kInts, isFound), splatInt(back), count);
      isSought = hn::AndNot(isFound, isSought);
    }
    return count;
  }

  static Ints countEachFrame(const UgenRun& run, Ints quiet, Ints allowed) {
    float* const rows = run.moving();
    Mask hasEnded = firstLanes(0);
    for (int i = 0; i < run.frames; ++i) {
      const Ints more = hn::Min(quiet, splatInt(kLongest)) + splatInt(1);
      quiet = hn::IfThenZeroElse(hn::RebindMask(kInts, isLoud(run, i)),
                                 hn::IfThenElse(quiet < splatInt(0), quiet, more));
      const Mask isSilent = hn::Not(hn::RebindMask(kFloats, quiet < allowed));
      hasEnded = hn::Or(hasEnded, isSilent);
      store(oneIf(isSilent), rows, i);
    }
    for (const int lane : BitsIn{lanesOf(hasEnded)}) run.finish(lane, run.value(kDoneAction, lane));
    return quiet;
  }

  double rate_;
};

}  // namespace

UgenTypes describeEnvelopeUgens() {
  constexpr auto kMake = makeUgen<EnvelopeUgen>;
  return {{"EnvGen", "ak", 9, 1, kMake, Course::kEnvGen,
           "Where scsynth gives NaN, an exponential segment from or across zero is straight, and a "
           "squared or cubed one below zero is a mirror image. A forced release by an audio-rate "
           "gate takes the time that the gate asks for, where scsynth mostly cuts it off."},
          {"Linen", "k", 5, 1, kMake, Course::kLinen},
          {"Line", "ak", 4, 1, kMake, Course::kLine},
          {"XLine", "ak", 4, 1, kMake, Course::kXLine,
           "From or across zero it is straight, where scsynth gives NaN. It carries out its done "
           "action even if it lasts for no time."},
          {"DetectSilence", "ak", 4, 1, makeUgen<DetectSilence>}};
}

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
