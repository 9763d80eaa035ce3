// A bank of wavetables, each with more harmonics than the last (Stilson 2006, section 4.2.5).
//
// They lie a quarter of an octave apart, so that both tables of a cross-fade can hold nearly all
// that is audible and nothing that folds back into it. The thesis hears an octave's spacing as
// changes of brightness in a sweep.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/dsp/band.h"
#include "engine/dsp/series.h"

namespace polebank {

struct WavetableSpec {
  Series series;
  Quality quality;

  auto operator<=>(const WavetableSpec&) const = default;
};

struct WavetableDesign {
  static constexpr int kMostHarmonics = 1'024;
  static constexpr int kLevelsPerOctave = 4;

  /// Level 0 is silent, and level j holds the harmonics up to 2^((j - 1) / 4).
  static constexpr int kLevels = 2 + 10 * kLevelsPerOctave;

  /// No design is larger.
  static constexpr std::size_t kMostBytes = std::size_t{5} << 20U;

  /// The control points of quadratic B-splines. Each table ends with its first two again.
  std::vector<float> points;
  std::array<std::int32_t, kLevels> starts{};  ///< in `points`
  std::array<std::int32_t, kLevels> bits{};    ///< of a place in the table
};

std::shared_ptr<const WavetableDesign> designWavetables(const WavetableSpec& spec);

}  // namespace polebank
