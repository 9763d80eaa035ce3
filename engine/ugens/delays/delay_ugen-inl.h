// Delays, combs and all-passes, wherever their lines are kept. Each Synth reads its own line at its
// own place, so vectors run along time.
#if defined(POLEBANK_UGENS_DELAYS_DELAY_UGEN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UGENS_DELAYS_DELAY_UGEN_INL_H
#undef POLEBANK_UGENS_DELAYS_DELAY_UGEN_INL_H
#else
#define POLEBANK_UGENS_DELAYS_DELAY_UGEN_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/ugens/delays/delay_line-inl.h"
#include "engine/ugens/filters/feedback-inl.h"
#include "engine/ugens/lines-inl.h"
#include "engine/ugens/triggers/lane_state.h"
#include "engine/units/modulator/functions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

struct DelayShape {
  enum class Loop : std::uint8_t { kNone, kComb, kAllpass };

  Loop loop;
  Interpolator interpolator;
  int signalInput;
  int timeInput;  ///< the time of the decay is the next, if there is a loop

  /// For a delay with no loop. A time that is too long for the line gives silence until the line is
  /// full, and then no delay at all. That is scsynth's way, and instruments have been voiced to it.
  bool wraps = false;

  /// Variants 0 to 8 are DelayN, DelayL, DelayC, CombN and so on to AllpassC.
  static DelayShape ofVariant(int variant, int signalInput, int timeInput) {
    return {static_cast<Loop>(variant / 3), static_cast<Interpolator>(variant % 3), signalInput,
            timeInput};
  }
};

class DelayUgen : public Ugen {
 public:
  void start(UgenRun& run) const noexcept override {
    const Vec seconds = first(run, shape_.timeInput);
    store(seconds * splat(rate_), run.state, kAgeRow);
    if (hasLoop()) {
      noteChanges(run, shape_.timeInput, 2, run.state + kSeenRows * kLanes);
      store(feedbackAt(run, 0), run.state, kFeedbackRow);
      store(feedbackAt(run, 0), run.state, kNextFeedbackRow);
    }
    const Vec through = hn::IfThenElseZero(seconds == zero(), first(run, shape_.signalInput));
    store(mayBeZero_ ? through : zero(), run.steady());
  }

  void process(UgenRun& run) const noexcept override {
    Slice slice;
    const Signal in = run.in(shape_.signalInput);
    if (run.frames > 1) toLines(in, slice.samples);
    if (followsFrames_) {
      followFrames(run, slice);
    } else if (hasLoop() && noteChanges(run, shape_.timeInput, 2, run.state + kSeenRows * kLanes)) {
      store(feedbackAt(run, 0), run.state, kNextFeedbackRow);
    }
    float* const out = run.moving();
    if (run.frames == 1) store(zero(), out);
    for (const int lane : run.active()) {
      if (run.frames == 1) *slice.samples[lane] = in.rows[lane];
      playLane(run, lane, slice);
      if (run.frames == 1) out[lane] = *slice.samples[lane];
    }
    if (run.frames > 1) toRows(slice.samples, out);
    store(first(run, shape_.timeInput) * splat(rate_), run.state, kAgeRow);
    store(load(run.state, kNextFeedbackRow), run.state, kFeedbackRow);
  }

 protected:
  /// The rows of `traits` come after these.
  enum Row : std::uint8_t {
    kAgeRow = 2,
    kFeedbackRow,
    kNextFeedbackRow,
    kSeenRows,
    kSeenDecayRow,
    kOwnRows
  };

  DelayUgen(const UgenSetup& setup, DelayShape shape, Traits traits)
      : Ugen(withOwnRows(std::move(traits))),
        shape_(shape),
        rate_(static_cast<float>(setup.sampleRate())),
        followsFrames_(setup.rate == Rate::kAudio &&
                       setup.inputs[shape.timeInput].rate == Rate::kAudio),
        mayBeZero_(!hasLoop() && setup.inputs[shape.timeInput].rate == Rate::kScalar) {}

  /// It may change from slice to slice. While it is all but empty the Synth gets silence.
  [[nodiscard]] virtual std::span<float> lineOf(const UgenRun& run, int lane) const noexcept = 0;

  /// One Synth's slice. `samples` has its input, and is given its output.
  struct Passage {
    const UgenRun& run;
    int lane;
    Ages ages;
    const float* feedbacks;
    float* samples;
  };

  virtual void pass(DelayLine& line, const Passage& passage) const noexcept {
    const int frames = passage.run.frames;
    const int readable = line.runToReadFirst(passage.ages, frames);
    const int writable = hasLoop() ? 0 : line.runToWriteFirst(passage.ages, frames);
    const int count = std::max(readable, writable);
    alignas(kVectorAlignment) std::array<float, kSliceFrames> looped;
    for (int frame = 0; frame < frames; frame += count) {
      float* const samples = passage.samples + frame;
      if (readable > writable) {
        line.read(passage.ages, frame, count, looped.data());
        closeLoop(passage.feedbacks + frame, samples, looped.data(), count);
        line.write(looped.data(), count);
      } else {
        line.write(samples, count);
        line.read(passage.ages, frame, count, samples);
      }
      line.advance(count);
    }
  }

 private:
  static constexpr std::size_t kShortestLine = 4;

  struct Slice {
    Lines samples;
    Lines ages;
    Lines feedbacks;
  };

  struct Place {
    std::uint32_t head;
    int written;  ///< it stops counting in the end
  };
  static_assert(kRowsOf<Place> == kAgeRow);

  static Traits withOwnRows(Traits traits) {
    traits.stateRows += kOwnRows;
    return traits;
  }

  [[nodiscard]] bool hasLoop() const { return shape_.loop != DelayShape::Loop::kNone; }

  /// The echoes fall by 60 dB in the decay's time. If that is negative they alternate in sign.
  [[nodiscard]] HWY_NOINLINE Vec feedbackAt(const UgenRun& run, int frame) const {
    const Vec seconds = hn::Abs(load(run.in(shape_.timeInput), frame));
    const Vec decay = first(run, shape_.timeInput + 1);
    const Vec size = exponential(splat(-kSixtyDecibels) * seconds / hn::Abs(decay));
    return hn::IfThenElseZero(hn::And(seconds > zero(), hn::Abs(decay) > zero()),
                              hn::CopySign(size, decay));
  }

  void followFrames(const UgenRun& run, Slice& slice) const {
    Rows rows;
    const Signal seconds = run.in(shape_.timeInput);
    const auto toFrames = [rate = rate_](Vec time) { return time * splat(rate); };
    toLines(map(rows.data(), kSliceFrames, toFrames, seconds), slice.ages);
    if (!hasLoop()) return;
    for (int i = 0; i < (seconds.steady() ? 1 : kSliceFrames); ++i) {
      store(feedbackAt(run, i), rows.data(), i);
    }
    toLines({rows.data(), seconds.stride}, slice.feedbacks);
  }

  void playLane(const UgenRun& run, int lane, Slice& slice) const {
    float* const samples = slice.samples[lane];
    const std::span<float> memory = lineOf(run, lane);
    if (memory.size() < kShortestLine) {
      std::fill_n(samples, run.frames, 0.0F);
      return;
    }
    const auto place = stateOf<Place>(run, lane);
    DelayLine line({memory, place.head}, shape_.interpolator);
    const int size = line.ring().size();
    const bool overruns =
        shape_.wraps && run.value(shape_.timeInput, lane) * rate_ >= static_cast<float>(size);
    const Ages ages = plan(run, lane, size, slice);
    pass(line, {run, lane, ages, slice.feedbacks[lane], samples});
    if (run.frames > 1) line.prefetch(static_cast<int>(ages.frames[kSliceFrames - 1]));

    // scsynth's AllpassC is silent until its first echo.
    const bool waits =
        shape_.loop == DelayShape::Loop::kAllpass && shape_.interpolator == Interpolator::kCubic;
    if (overruns || waits) {
      const int silence = overruns ? size : static_cast<int>(ages.frames[0]) - 1;
      std::fill_n(samples, std::clamp(silence - place.written, 0, run.frames), 0.0F);
    }
    keepState(run, lane, Place{line.ring().head(), std::min(place.written + run.frames, 1 << 30)});
  }

  /// Fills in a lane's ages and feedbacks. What is not at audio rate moves along a straight line.
  HWY_INLINE Ages plan(const UgenRun& run, int lane, int size, Slice& slice) const {
    // A line that is written first has already lost its oldest frame, and the cubic wants two more.
    const auto longest = static_cast<float>(hasLoop() || shape_.wraps ? size : size - 3);
    const Vec pastEnd = splat(shape_.wraps ? 0 : longest);
    const float next = run.value(shape_.timeInput, lane) * rate_;
    float shortest = hasLoop() && shape_.interpolator == Interpolator::kCubic ? 2 : 1;
    if (mayBeZero_ && next == 0) shortest = 0;
    const auto within = [=](float age) {
      return age > shortest ? std::min(age, longest) : shortest;
    };
    const bool glides = run.frames > 1;
    const float from = within(glides ? run.stateAt(kAgeRow, lane) : next);
    const float slope = (within(next) - from) / kSliceFrames;
    const float feedback = run.stateAt(glides ? kFeedbackRow : kNextFeedbackRow, lane);
    const float feedbackSlope = (run.stateAt(kNextFeedbackRow, lane) - feedback) / kSliceFrames;
    float* const ages = slice.ages[lane];
    Vec frame = hn::ConvertTo(kFloats, laneNumbers() + splatInt(1));
    for (int i = 0; i < run.frames; i += kLanes, frame = frame + splat(kLanes)) {
      const Vec age =
          followsFrames_ ? load(ages + i) : hn::MulAdd(splat(slope), frame, splat(from));
      const Vec held = hn::IfThenElse(age < splat(longest), age, pastEnd);
      store(hn::IfThenElse(age > splat(shortest), held, splat(shortest)), ages + i);
      if (followsFrames_) continue;
      store(hn::MulAdd(splat(feedbackSlope), frame, splat(feedback)), slice.feedbacks[lane] + i);
    }
    return {ages, !followsFrames_ && slope == 0};
  }

  /// Turns the input into the output, and what was read into what is to be written.
  HWY_INLINE void closeLoop(const float* feedbacks, float* samples, float* looped,
                            int count) const {
    if (!hasLoop()) {
      std::swap_ranges(samples, samples + count, looped);
      return;
    }
    const bool isComb = shape_.loop == DelayShape::Loop::kComb;
    if (count < kLanes) {
      const float echo = *looped;
      *looped = *samples + *feedbacks * echo;
      *samples = isComb ? echo : echo - *feedbacks * *looped;
      return;
    }
    for (int i = 0; i < count; i += kLanes) {
      const Vec echo = load(looped + i);
      const Vec written = load(samples + i) + load(feedbacks + i) * echo;
      store(written, looped + i);
      store(isComb ? echo : echo - load(feedbacks + i) * written, samples + i);
    }
  }

  DelayShape shape_;
  float rate_;
  bool followsFrames_;
  bool mayBeZero_;  ///< otherwise it delays by a frame at least
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
