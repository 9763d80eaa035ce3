// Equaliser sections whose width is measured halfway up, in decibels (Stilson 2006, appendix F).
// Their shape hardly changes with their gain, so a bank of them is nearly linear in its gains.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "engine/name_table.h"

namespace polebank::eq {

inline constexpr auto kModeNames = tableOf({"peak", "lowshelf", "highshelf", "graphic"});
enum class Mode : std::uint8_t {
  kPeak = kModeNames["peak"],
  kLowShelf = kModeNames["lowshelf"],
  kHighShelf = kModeNames["highshelf"],
  kGraphic = kModeNames["graphic"],
};

inline constexpr float kLowestHertz = 1;
inline constexpr float kLowestQ = 0.05F;
inline constexpr float kHighestQ = 100;
inline constexpr float kMostGain = 48;

struct Section {
  Mode mode = Mode::kPeak;  ///< any but kGraphic
  double hertz = 1000;
  double gain = 0;  ///< dB
  double q = 1;     ///< of a peak

  /// Equations F.15 and F.16.
  [[nodiscard]] double decibelsAt(double atHertz, int rate) const;
};

inline constexpr std::array<float, 10> kBandHertz{31.5F, 63,   125,  250,  500,
                                                  1000,  2000, 4000, 8000, 16'000};
inline constexpr float kBandQ = 1.2F;
inline constexpr float kMostSlider = 24;
inline constexpr float kMostBandGain = 96;  ///< neighbours that disagree need more than they show

/// How many of the graphic bands lie safely below half of `rate`.
int bandsAt(int rate);

/// Replaces the sliders by the gains of the sections whose sum passes through them (section F.3).
void solveBands(std::span<double> decibels, int rate);

}  // namespace polebank::eq
