// The UGens that keep time from a trigger. They count in doubles, so as to be exact for hours.
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

/// A trigger, placed between two frames.
struct FineTrigger {
  /// How far from the last frame to this one the input crossed zero, if it has.
  std::optional<double> crossing(float now) {
    const float before = std::exchange(last, now);
    if (before <= 0 && now > 0) return -before / (now - before);
    return std::nullopt;
  }

  float last;
};

struct SweepRule {
  float begin(const LaneFrame& now) {
    trigger.last = now.in(0);
    return 0;
  }

  float step(const LaneFrame& now) {
    const double rise = now.in(1) * (1 / now.rate);
    if (const std::optional part = trigger.crossing(now.in(0))) {
      level = (*part + (now.rateOf(0) == Rate::kAudio && now.run.frames > 1 ? 0 : 1)) * rise;
    } else {
      level += rise;
    }
    return static_cast<float>(level);
  }

  double level;
  FineTrigger trigger;
};

struct PhasorRule {
  enum Input : std::uint8_t { kTrigger, kRate, kStart, kEnd, kResetPlace };

  float begin(const LaneFrame& now) {
    trigger.last = now.in(kTrigger);
    place = now.in(kStart);
    return now.in(kStart);
  }

  float step(const LaneFrame& now) {
    const bool isFine = now.run.frames == 1 || now.rateOf(kTrigger) == Rate::kAudio;
    const double rise = isFine ? now.in(kRate) : now.setting(kRate);
    if (const std::optional part = trigger.crossing(now.in(kTrigger))) {
      place = now.setting(kResetPlace) + (isFine ? (1 + *part) * rise : 0);
    }
    // As in scsynth, only a trigger at control rate is kept from leaving the range for a frame.
    const double out = isFine ? place : wrapped(now, place);
    place = isFine ? wrapped(now, out + rise) : out + rise;
    return static_cast<float>(out);
  }

  static double wrapped(const LaneFrame& now, double x) {
    const double start = now.setting(kStart);
    const double end = now.setting(kEnd);
    if (x >= start && x < end) return x;
    const double length = end - start;
    const double within = x - length * std::floor((x - start) / length);
    return std::isfinite(within) ? within : start;
  }

  double place;
  FineTrigger trigger;
};

/// Timer gives the time from one trigger to the next, and ZeroCrossing the frequency.
template <bool kGivesHertz>
struct StopwatchRule {
  float begin(const LaneFrame& now) {
    trigger.last = now.in(0);
    return 0;
  }

  float step(const LaneFrame& now) {
    constexpr int kDeafFrames = kGivesHertz ? 4 : 0;
    ++frames;
    if (const std::optional part = trigger.crossing(now.in(0)); part && frames > kDeafFrames) {
      const double lap = std::exchange(frames, 0) + *part - std::exchange(lastPart, *part);
      reading = static_cast<float>(kGivesHertz ? now.rate / lap : lap / now.rate);
    }
    return reading;
  }

  double frames;
  double lastPart;
  FineTrigger trigger;
  float reading;
};

}  // namespace

UgenTypes describeClockUgens() {
  return {{"Sweep", "ak", 2, 1, kMakeLaneRule<SweepRule>},
          {"Phasor", "ak", 5, 1, kMakeLaneRule<PhasorRule>},
          {"Timer", "ak", 1, 1, kMakeLaneRule<StopwatchRule<false>>},
          {"ZeroCrossing", "ak", 1, 1, kMakeLaneRule<StopwatchRule<true>>}};
}

}  // namespace polebank
