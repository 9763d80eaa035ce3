#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/sound_file.h"

namespace polebank {

/// The cycles of a wavetable file, each at many levels of brightness and without its offset.
///
/// Level 0 is silent. The others hold the harmonics up to 1, 1.25, 1.5, 1.75, 2, 2.5 and so on,
/// which are the steps in which the top bits of a float count.
struct CycleDesign {
  static constexpr std::size_t kUsualFrames = 2'048;
  static constexpr std::size_t kMostCycles = 1'024;
  static constexpr int kLevelsPerOctave = 4;
  static constexpr int kLevels = 2 + 10 * kLevelsPerOctave;
  static constexpr int kSplinePoints = 4;

  struct Level {
    std::int32_t start = 0;   ///< of its first cycle, in `points`
    std::int32_t stride = 0;  ///< to the next
    std::uint32_t bits = 0;   ///< of a place in a cycle
  };

  /// A file too short for two cycles of the usual length is one cycle. Channels are mixed, and what
  /// is left after the last whole cycle is left out. Throws a Refusal past the limits.
  explicit CycleDesign(const PcmAudio& audio);

  [[nodiscard]] std::size_t bytes() const { return points.size() * sizeof(float); }

  int count = 0;
  /// The control points of cubic B-splines. Each cycle ends with its first three again.
  std::vector<float> points;
  std::array<Level, kLevels> levels;
};

}  // namespace polebank
