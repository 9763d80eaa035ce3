// Cuts the beat into steps, in the same way for the units and the arpeggiator.
#pragma once

#include <cmath>

namespace polebank {

/// A length in beats, made exact if it is nearly a usual fraction. As 0.333, or even as the nearest
/// float, a triplet would drift away from the bar.
inline double exactBeats(double beats) noexcept {
  constexpr double kParts = 240;
  constexpr double kNearEnough = 0.0005;
  const double fraction = std::round(beats * kParts) / kParts;
  return std::abs(fraction - beats) < kNearEnough ? fraction : beats;
}

/// Step 0 begins at beat 0. Swing makes the odd steps late, by that share of a step.
class BeatGrid {
 public:
  static constexpr double kShortestBeats = 1.0 / 128;
  static constexpr double kLongestBeats = 1'024;
  static constexpr double kMostSwing = 0.9;

  BeatGrid(double beats, double swing) noexcept : beats_(exactBeats(beats)), swing_(swing) {}

  /// The whole part is the step, and the rest says how far through it the beat is.
  [[nodiscard]] double positionAt(double beat) const noexcept {
    constexpr double kRounding = 1e-9;  // which must not put an edge a frame late
    const double straight = beat / beats_ + kRounding;
    const double even = 2 * std::floor(straight / 2);
    const double pastOdd = straight - even - (1 + swing_);
    return even + 1 + pastOdd / (pastOdd < 0 ? 1 + swing_ : 1 - swing_);
  }

  [[nodiscard]] double beatOf(double step) const noexcept {
    return (step + swing_ * std::abs(std::fmod(step, 2))) * beats_;
  }

 private:
  double beats_;
  double swing_;
};

}  // namespace polebank
