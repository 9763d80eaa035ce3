#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/name_table.h"

namespace polebank {

/// The frequencies that matter to an oscillator, in cycles a frame.
struct Band {
  explicit Band(int rate)
      // Below 44.1 kHz the audible band shrinks with the rate.
      : audible(20'000.0 / std::max(rate, 44'100)),
        top(std::min(0.5, 24'000.0 / rate)),
        // High rates can afford to stop sooner, which spares the units that follow from ultrasonic
        // aliases too.
        stop(std::min(1 - audible, 48'000.0 / rate)) {}

  double audible;
  double top;   ///< where a method that counts its harmonics has faded them out
  double stop;  ///< what lies above this could fold back into the audible band
};

inline constexpr auto kQualityNames = tableOf({"draft", "normal", "best"});
enum class Quality : std::uint8_t {
  kDraft = kQualityNames["draft"],
  kNormal = kQualityNames["normal"],
  kBest = kQualityNames["best"],
};

/// One of three values, by quality.
template <class T>
T pick(Quality quality, T draft, T normal, T best) {
  if (quality == Quality::kDraft) return draft;
  return quality == Quality::kNormal ? normal : best;
}

/// How a waveform breaks. Each is the integral of the one before.
enum class EdgeKind : std::uint8_t { kImpulse, kStep, kBend };

}  // namespace polebank
