#include "engine/dsp/resampling_design.h"

#include <cmath>
#include <cstddef>
#include <numbers>

#include "engine/dsp/fourier.h"

namespace polebank {

PolyphaseFilter::PolyphaseFilter(int leastTaps, double stretch, double beta)
    : taps((leastTaps + kTapMultiple - 1) / kTapMultiple * kTapMultiple) {
  constexpr int kPhases = 1 << kPhaseBits;
  // The window is smooth and dear, so it is worked out at few places.
  constexpr int kWindowPoints = 512;
  std::vector<double> window(kWindowPoints + 2);
  for (int i = 0; i <= kWindowPoints; ++i) window[i] = kaiser(1.0 * i / kWindowPoints, beta);

  const int middle = taps / 2 - 1;
  weights.reserve(static_cast<std::size_t>(taps) * (kPhases + 1));
  for (int phase = 0; phase <= kPhases; ++phase) {
    for (int tap = 0; tap < taps; ++tap) {
      const double distance = std::abs(tap - middle - 1.0 * phase / kPhases);
      const double turns = distance / stretch;
      double sinc = turns == 0 ? 1 : 0;  // exact, so that a sound at its own speed is untouched
      if (turns != std::floor(turns)) {
        sinc = std::sin(std::numbers::pi * turns) / (std::numbers::pi * turns);
      }
      const double place = 2 * distance / taps * kWindowPoints;
      const auto whole = static_cast<std::size_t>(place);
      const double taper = std::lerp(window[whole], window[whole + 1], place - std::floor(place));
      weights.push_back(static_cast<float>(sinc * taper / stretch));
    }
  }
}

const ResamplingDesign& ResamplingDesign::shared() {
  static const ResamplingDesign kDesign;
  return kDesign;
}

/// Level 0 is empty from a quarter of its rate up, so a short filter clears it of images. The
/// others pass 0.43 of the output's rate and stop from 0.546, which at 44.1 kHz folds back to 20
/// kHz.
ResamplingDesign::ResamplingDesign() : interpolator_(PolyphaseFilter::kTapMultiple, 1, 11.5) {
  constexpr double kTapsAtUnitSpeed = 52;
  constexpr double kCorner = 0.488;
  constexpr double kBeta = 9;  // 90 dB
  constexpr int kSteps = 1 << kStepBits;
  for (int step = 1; step <= kSteps; ++step) {
    const double fastest = kFastestUnfiltered * (1 + 1.0 * step / kSteps);
    decimators_.emplace_back(static_cast<int>(std::ceil(kTapsAtUnitSpeed * fastest)),
                             fastest / (2 * kCorner), kBeta);
  }
}

}  // namespace polebank
