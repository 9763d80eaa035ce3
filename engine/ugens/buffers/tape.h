#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "engine/ugens/buffers/buffer_ugen.h"

namespace polebank {

enum class Interpolation : std::uint8_t { kNone, kLinear, kCubic };

/// From the number of points, as UGens take it.
constexpr Interpolation interpolationOf(float points) {
  const int whole = wholePart(points);
  if (whole == 1) return Interpolation::kNone;
  return whole == 2 ? Interpolation::kLinear : Interpolation::kCubic;
}

/// The Catmull-Rom spline, a `fraction` of the way from `b` to `c`.
constexpr float cubicBetween(float a, float b, float c, float d, float fraction) {
  const float slope = 0.5F * (c - a);
  const float third = 0.5F * (d - a) + 1.5F * (b - c);
  const float second = c - b - slope - third;
  return ((third * fraction + second) * fraction + slope) * fraction + b;
}

/// A place for each frame of a slice, in a buffer's frames.
using Positions = std::array<double, kSliceFrames>;

/// A buffer as a loop, or else as a strip whose first and last frames go on for ever.
class Tape {
 public:
  Tape(const SoundBuffer& buffer, bool loops) noexcept
      : buffer_(buffer), end_(buffer.frames - (loops ? 0 : 1)), loops_(loops) {}

  /// Any number at all becomes a place on the tape.
  [[nodiscard]] double confine(double position) noexcept {
    return holds(position) ? position : bringBack(position);
  }

  /// Whether a position so far has met an end of a strip.
  [[nodiscard]] bool hasRunOut() const noexcept { return hasRunOut_; }
  void rewind() noexcept { hasRunOut_ = false; }

  [[nodiscard]] bool holds(double position) const noexcept {
    return position >= 0 && position < end_;
  }

  [[nodiscard]] float* frameAt(double confined) const noexcept {
    return buffer_.samples + static_cast<std::ptrdiff_t>(confined) * buffer_.channels;
  }

  [[nodiscard]] const SoundBuffer& buffer() const noexcept { return buffer_; }
  [[nodiscard]] bool loops() const noexcept { return loops_; }

 private:
  double bringBack(double position) noexcept {
    if (!loops_) {
      hasRunOut_ = true;
      return position > 0 ? end_ : 0;
    }
    const double wrapped = position - end_ * std::floor(position / end_);
    return holds(wrapped) ? wrapped : 0;
  }

  const SoundBuffer& buffer_;
  double end_;
  bool loops_;
  bool hasRunOut_ = false;
};

/// Reads a tape at some positions, which have been confined, one channel after another.
class TapeHead {
 public:
  /// The tape and the positions must outlive it.
  TapeHead(const Tape& tape, std::span<const double> positions,
           Interpolation interpolation) noexcept;

  void read(int channel, LaneColumn<float> out) const noexcept;

 private:
  void readAnywhere(int channel, LaneColumn<float> out) const noexcept;

  const Tape& tape_;
  std::span<const double> positions_;
  Interpolation interpolation_;

  // Nearly always there is a whole slice, clear of the tape's ends. Then these are worked out once
  // for all channels, in loops that the compiler turns into vectors.
  bool isInside_ = false;
  std::array<int, kSliceFrames> frames_;
  std::array<float, kSliceFrames> fractions_;
  std::array<std::array<float, kSliceFrames>, 4> weights_;
};

}  // namespace polebank
