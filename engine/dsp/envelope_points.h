#pragma once

#include <span>
#include <vector>

namespace polebank {

/// An envelope's points. Number 0 is the start, and each of the others has the time and the curve
/// of the way there.
struct EnvelopePoints {
  static constexpr int kNone = -1;
  static constexpr int kMost = 256;  ///< after the start
  static constexpr float kSteepest = 50;

  /// `list` is a level, and then a level, a time and a curve for each point. Throws a Refusal if it
  /// is not, or if `holdAt` and `loopFrom` do not fit it.
  EnvelopePoints(std::span<const double> list, double holdAt, double loopFrom);

  [[nodiscard]] int last() const { return static_cast<int>(levels.size()) - 1; }

  /// Where an open gate makes it wait, or go round.
  [[nodiscard]] int turn() const { return hold == kNone ? last() : hold; }

  std::vector<float> levels;
  std::vector<float> seconds;
  std::vector<float> curves;
  int hold;
  int loop;
};

}  // namespace polebank
