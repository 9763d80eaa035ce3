// Where each lane stands on its grid of steps.
#if defined(POLEBANK_UNITS_RHYTHM_PULSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_RHYTHM_PULSE_INL_H
#undef POLEBANK_UNITS_RHYTHM_PULSE_INL_H
#else
#define POLEBANK_UNITS_RHYTHM_PULSE_INL_H
#endif

#include <algorithm>
#include <cmath>

#include "engine/beat_grid.h"
#include "engine/units/kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

inline constexpr InputSpec kStepBeats{"beats",
                                      0.25,
                                      {BeatGrid::kShortestBeats, BeatGrid::kLongestBeats},
                                      "the length of a step; 0.25 is a sixteenth note"};
inline constexpr InputSpec kStepSwing{
    "swing",
    0,
    {0, static_cast<float>(BeatGrid::kMostSwing)},
    "how late every second step is, as a share of a step; 0.333 makes triplets"};

/// Unlike std::clamp it turns a NaN into `range.low`.
inline double within(float value, Range range) {
  return std::min(range.high, std::max(range.low, value));
}

/// A function of the frame alone, so it cannot drift. That takes doubles, which are worked out lane
/// by lane; but a run without an edge needs only its two ends, and like lanes share the work.
class Pulse {
 public:
  struct Point {
    double step;  ///< counted from beat 0
    double through;
    bool isOpen;
  };

  /// `width` is the share of a step for which it is open.
  Pulse(const Run& run, const Environment& environment, Signal beats, Signal swing, Signal width)
      : environment_(environment),
        first_(environment.origin + static_cast<Frame>(run.time)),
        frames_(run.frames),
        beats_(beats),
        swing_(swing),
        width_(width) {}

  /// Calls `take(lane, point)` for each lane.
  template <class Take>
  void forLanesAt(int frame, Take take) const {
    const double beat = beatAt(frame);
    Point point{};
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!isAsBefore(frame, lane)) point = pointAt(beat, frame, lane);
      take(lane, point);
    }
  }

  /// Whether no lane opens, closes or moves on a step.
  [[nodiscard]] bool isSteady() const {
    if (!allSteady(beats_, swing_, width_)) return false;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (isAsBefore(0, lane)) continue;
      const Point from = pointAt(beatAt(0), 0, lane);
      const Point to = pointAt(beatAt(frames_ - 1), 0, lane);
      if (from.step != to.step || from.isOpen != to.isOpen) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] double beatAt(int frame) const {
    return environment_.transport.beatAt(first_ + frame, environment_.rate);
  }

  [[nodiscard]] bool isAsBefore(int frame, int lane) const {
    const auto repeats = [=](Signal each) {
      return each.row(frame)[lane] == each.row(frame)[lane - 1];
    };
    return lane > 0 && repeats(beats_) && repeats(swing_) && repeats(width_);
  }

  [[nodiscard]] HWY_NOINLINE Point pointAt(double beat, int frame, int lane) const {
    const BeatGrid grid(within(beats_.row(frame)[lane], kStepBeats.range),
                        within(swing_.row(frame)[lane], kStepSwing.range));
    const double position = grid.positionAt(beat);
    const double step = std::floor(position);
    const double through = position - step;
    return {step, through, environment_.transport.isRunning && through < width_.row(frame)[lane]};
  }

  const Environment& environment_;
  Frame first_;
  int frames_;
  Signal beats_;
  Signal swing_;
  Signal width_;
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
