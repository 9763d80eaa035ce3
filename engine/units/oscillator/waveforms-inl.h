// The ideal waveforms, before any band-limiting: their values, their slopes, and where they break.
// Phases are in cycles from 0 to 1, and time is in frames.
#if defined(POLEBANK_UNITS_OSCILLATOR_WAVEFORMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef POLEBANK_UNITS_OSCILLATOR_WAVEFORMS_INL_H
#undef POLEBANK_UNITS_OSCILLATOR_WAVEFORMS_INL_H
#else
#define POLEBANK_UNITS_OSCILLATOR_WAVEFORMS_INL_H
#endif

#include "engine/dsp/band.h"
#include "engine/simd/phase-inl.h"

HWY_BEFORE_NAMESPACE();
namespace polebank::HWY_NAMESPACE {

/// A break in the waveform, in any lanes of a pack. Elsewhere its amount is 0.
struct Edge {
  Vec age;  ///< how long before `frame` it happened, from 0 to 1
  Vec amount;
  int frame;
  EdgeKind kind;
};

/// A run's edges, in the order of their frames.
class Edges {
 public:
  HWY_INLINE void add(int frame, EdgeKind kind, Vec age, Vec amount) {
    // The age of a lane without an edge may be 0 / 0.
    const Vec safeAge = hn::IfThenZeroElse(amount == zero(), clamp(age, 0, 1));
    edges_[count_++] = {safeAge, amount, frame, kind};
  }

  [[nodiscard]] Edge* begin() { return edges_.data(); }
  [[nodiscard]] const Edge* begin() const { return edges_.data(); }
  [[nodiscard]] const Edge* end() const { return edges_.data() + count_; }

 private:
  /// Two corners before a sync, its step and bend, and two corners after.
  static constexpr int kMostInAFrame = 6;

  std::array<Edge, kMostInAFrame * kSliceFrames + 1> edges_;
  std::size_t count_ = 0;
};

/// A stretch of a frame in which phase and width move at a steady pace: all of it, unless a sync
/// cuts it in two.
struct Sweep {
  int frame;
  Vec from;
  Vec to;
  Words exactTo;  ///< `to` with all its bits
  Vec wraps;      ///< see countWraps
  Vec fromWidth;
  Vec toWidth;
  Vec endAge;

  /// When a position that now stands at `position`, moving by `pace` a frame, last passed zero.
  [[nodiscard]] HWY_INLINE Vec ageOfWrap(Vec position, Vec pace) const {
    return endAge + (position - oneIf(pace < zero()) + restOfCycles(exactTo)) / pace;
  }

  /// How often the phase passed the width, counted like `wraps`.
  [[nodiscard]] HWY_INLINE Vec passesOfWidth() const {
    return wraps + oneIf(from < fromWidth) - oneIf(to < toWidth);
  }

  [[nodiscard]] HWY_INLINE Vec ageOfWidth(Vec pace) const {
    return ageOfWrap(to - toWidth + oneIf(to < toWidth), pace);
  }
};

// Each waveform below is built for one frame, from the phase's step, the width, and the width a
// frame earlier.

struct Saw {
  static constexpr bool kHasSlope = true;
  Vec step;
  Vec width = zero();
  Vec earlierWidth = zero();

  HWY_INLINE Saw(Vec pace, Vec /*width*/, Vec /*earlier*/) : step(pace) {}
  [[nodiscard]] HWY_INLINE static Vec value(Vec phase, Vec /*width*/) {
    return hn::MulSub(phase, splat(2), splat(1));
  }
  [[nodiscard]] HWY_INLINE Vec slope(Vec /*phase*/) const { return step + step; }

  HWY_INLINE void findEdges(const Sweep& sweep, Edges& edges) const {
    if (!any(sweep.wraps != zero())) return;
    edges.add(sweep.frame, EdgeKind::kStep, sweep.ageOfWrap(sweep.to, step),
              sweep.wraps * splat(-2));
  }
};

struct Pulse {
  static constexpr bool kHasSlope = false;
  Vec step;
  Vec width;
  Vec earlierWidth;

  HWY_INLINE Pulse(Vec pace, Vec wanted, Vec earlier)
      : step(pace), width(wanted), earlierWidth(earlier) {}
  [[nodiscard]] HWY_INLINE static Vec value(Vec phase, Vec width) {
    return hn::IfThenElse(phase < width, splat(1), splat(-1));
  }

  HWY_INLINE void findEdges(const Sweep& sweep, Edges& edges) const {
    if (any(sweep.wraps != zero())) {
      edges.add(sweep.frame, EdgeKind::kStep, sweep.ageOfWrap(sweep.to, step),
                sweep.wraps * splat(2));
    }
    // The width moves during the frame too, so the falling edge is where the two meet.
    if (const Vec passes = sweep.passesOfWidth(); any(passes != zero())) {
      edges.add(sweep.frame, EdgeKind::kStep, sweep.ageOfWidth(step - (width - earlierWidth)),
                passes * splat(-2));
    }
  }
};

/// Rises for `width` of a cycle and falls for the rest. Its corners stand still within a frame;
/// the tracer joins one frame's shape to the next.
struct Triangle {
  static constexpr bool kHasSlope = true;
  Vec step;
  Vec width;
  Vec earlierWidth;
  Vec rise;
  Vec fall;

  HWY_INLINE Triangle(Vec pace, Vec wanted, Vec /*earlier*/)
      : step(pace),
        width(wanted),
        earlierWidth(width),
        rise(splat(2) / width),
        fall(splat(2) / (width - splat(1))) {}
  [[nodiscard]] HWY_INLINE Vec value(Vec phase, Vec /*width*/) const {
    return hn::MulAdd(phase - width, gradient(phase), splat(1));
  }
  [[nodiscard]] HWY_INLINE Vec gradient(Vec phase) const {
    return hn::IfThenElse(phase < width, rise, fall);
  }
  [[nodiscard]] HWY_INLINE Vec slope(Vec phase) const { return step * gradient(phase); }

  HWY_INLINE void findEdges(const Sweep& sweep, Edges& edges) const {
    const Vec bend = step * (rise - fall);
    if (any(sweep.wraps != zero())) {
      edges.add(sweep.frame, EdgeKind::kBend, sweep.ageOfWrap(sweep.to, step), sweep.wraps * bend);
    }
    if (const Vec passes = sweep.passesOfWidth(); any(passes != zero())) {
      edges.add(sweep.frame, EdgeKind::kBend, sweep.ageOfWidth(step), hn::Neg(passes * bend));
    }
  }
};

/// One impulse, with the area of one frame, wherever a saw would drop.
struct Impulse {
  static constexpr bool kHasSlope = false;
  Vec step;
  Vec width = zero();
  Vec earlierWidth = zero();

  HWY_INLINE Impulse(Vec pace, Vec /*width*/, Vec /*earlier*/) : step(pace) {}
  [[nodiscard]] HWY_INLINE static Vec value(Vec /*phase*/, Vec /*width*/) { return zero(); }

  HWY_INLINE void findEdges(const Sweep& sweep, Edges& edges) const {
    if (!any(sweep.wraps != zero())) return;
    edges.add(sweep.frame, EdgeKind::kImpulse, sweep.ageOfWrap(sweep.to, step),
              hn::Abs(sweep.wraps));
  }
};

/// An impulse wherever a pulse would rise, and a negative one wherever it would fall.
struct Bipolar : Pulse {
  HWY_INLINE Bipolar(Vec pace, Vec wanted, Vec earlier) : Pulse(pace, wanted, earlier) {}
  [[nodiscard]] HWY_INLINE static Vec value(Vec /*phase*/, Vec /*width*/) { return zero(); }

  HWY_INLINE void findEdges(const Sweep& sweep, Edges& edges) const {
    Impulse(step, width, earlierWidth).findEdges(sweep, edges);
    if (const Vec passes = sweep.passesOfWidth(); any(passes != zero())) {
      edges.add(sweep.frame, EdgeKind::kImpulse, sweep.ageOfWidth(step - (width - earlierWidth)),
                hn::Neg(hn::Abs(passes)));
    }
  }
};

}  // namespace polebank::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
