// The way from one level of an envelope to the next.
#pragma once

#include <cstdint>

namespace polebank {

/// Numbered as in sclang's Env.
enum class EnvelopeShape : std::uint8_t {
  kStep,
  kLinear,
  kExponential,
  kSine,
  kWelch,
  kCurve,
  kSquared,
  kCubed,
  kHold
};

/// Linear, if the number is that of no shape.
EnvelopeShape envelopeShapeOf(float number);

/// Every shape is `base + scale * f(x)`, where x moves in a straight line. Since x is worked out
/// from a count of frames, no error builds up. It is counted from the end that is nearer to zero,
/// where a float is finest, so that a fade never crosses zero.
struct EnvelopeSegment {
  /// Names f. NOLINTNEXTLINE(performance-enum-size): it has a row of state
  enum class Form : std::int32_t {
    kHeld,  ///< x, which stands still until the level jumps to the end
    kLine,
    kCurve,   ///< e^x - 1
    kGrowth,  ///< e^x
    kSine,    ///< sin(2 pi x)
    kSineSquared,
    kSquare,  ///< with the sign of x
    kCube
  };

  static EnvelopeSegment restingAt(float level) { return {.base = level, .end = level}; }

  /// It lasts for one frame at least.
  static EnvelopeSegment between(float from, float to, int frames,
                                 EnvelopeShape shape = EnvelopeShape::kLinear, float curve = 0);

  /// One that is not timed in frames, but asked by `levelAt`.
  static EnvelopeSegment spanning(float from, float to, EnvelopeShape shape, float curve) {
    return between(from, to, 2, shape, curve);
  }

  /// The level when that part of the way is gone.
  [[nodiscard]] float levelAt(double part) const { return levelWith(left * (1 - part)); }

  [[nodiscard]] float level() const { return left == 0 ? end : levelWith(left); }

  /// The level when so many frames are left, which need not be whole.
  [[nodiscard]] float levelWith(double framesLeft) const;

  std::int32_t left = 0;    ///< frames. With none, it rests at `base`.
  std::int32_t origin = 0;  ///< what `left` is where x is `anchor`
  Form form = Form::kLine;
  float anchor = 0;
  float slope = 0;  ///< of x, for each frame that is left
  float base = 0;
  float scale = 0;
  float growth = 0;  ///< the part by which each frame's step is larger than the last
  float end = 0;
};

}  // namespace polebank
