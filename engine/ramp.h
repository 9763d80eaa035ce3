// A value as a function of the frame.
#pragma once

#include <cstdint>
#include <span>

#include "engine/format.h"

namespace polebank {

enum class Curve : std::uint8_t { kLinear, kExponential, kSmooth };

/// Where a value is to go, and how. With no frames it jumps.
struct Move {
  double target = 0;
  Frame frames = 0;
  Curve curve = Curve::kLinear;
};

/// Every value comes from the closed form in double precision, so no error builds up over a long
/// ramp and none depends on how the frames are cut into blocks.
class Ramp {
 public:
  explicit Ramp(double value = 0) : from_(value), move_{.target = value} {}

  /// The ramp that takes over at `frame` from wherever this one stands. An exponential curve that
  /// would touch zero becomes a line.
  [[nodiscard]] Ramp then(Frame frame, Move move) const noexcept;

  [[nodiscard]] double at(Frame frame) const noexcept;

  /// The values from frame `first` on, which is not before `start()`.
  void fill(Frame first, std::span<float> values) const noexcept;

  [[nodiscard]] Frame start() const noexcept { return start_; }
  [[nodiscard]] Frame end() const noexcept { return start_ + move_.frames; }
  [[nodiscard]] double target() const noexcept { return move_.target; }

  static bool canBeExponential(double from, double to) noexcept;

 private:
  Frame start_ = 0;
  double from_;
  Move move_;
};

}  // namespace polebank
