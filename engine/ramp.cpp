#include "engine/ramp.h"

#include <algorithm>
#include <cmath>

namespace polebank {

bool Ramp::canBeExponential(double from, double to) noexcept {
  constexpr double kSmallest = 1e-30;  // keeps their ratio finite
  return std::min(from, to) > kSmallest || std::max(from, to) < -kSmallest;
}

Ramp Ramp::then(Frame frame, Move move) const noexcept {
  Ramp next(at(frame));
  if (move.curve == Curve::kExponential && !canBeExponential(next.from_, move.target)) {
    move.curve = Curve::kLinear;
  }
  next.start_ = frame;
  next.move_ = move;
  return next;
}

double Ramp::at(Frame frame) const noexcept {
  if (frame >= end()) return move_.target;
  if (frame <= start_) return from_;
  const double x = static_cast<double>(frame - start_) / static_cast<double>(move_.frames);
  switch (move_.curve) {
    case Curve::kExponential: return from_ * std::pow(move_.target / from_, x);
    case Curve::kSmooth: return from_ + (move_.target - from_) * x * x * (3 - 2 * x);
    case Curve::kLinear: break;
  }
  return from_ + (move_.target - from_) * x;
}

void Ramp::fill(Frame first, std::span<float> values) const noexcept {
  const auto moving = static_cast<std::size_t>(
      std::clamp<Frame>(end() - first, 0, static_cast<Frame>(values.size())));
  if (move_.curve == Curve::kExponential && moving > 2) {
    // Two powers a slice instead of one a frame; in doubles the product stays exact to 1e-14.
    const double ratio = std::pow(move_.target / from_, 1 / static_cast<double>(move_.frames));
    double value = at(first);
    for (float& each : values.first(moving)) {
      each = static_cast<float>(value);
      value *= ratio;
    }
  } else {
    for (float& each : values.first(moving)) each = static_cast<float>(at(first++));
  }
  std::ranges::fill(values.subspan(moving), static_cast<float>(move_.target));
}

}  // namespace polebank
