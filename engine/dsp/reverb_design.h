// The measures of the reverb's network: 16 channels, which pass through four stages of diffusion
// and then go round a tank.
#pragma once

#include <array>
#include <cstdint>

#include "engine/dsp/ring_layout.h"

namespace polebank {

struct ReverbDesign {
  static constexpr int kChannels = 16;
  static constexpr int kTank = 4;  ///< the last stage
  static constexpr int kStages = kTank + 1;
  static constexpr float kLongestPredelay = 0.5F;

  template <class T>
  using ByLine = std::array<std::array<T, kChannels>, kStages>;

  /// `motion` scales how fast the tank's mixing turns.
  ReverbDesign(int rate, double motion);

  /// What is left of the lengths at a size from 0 to 1.
  static float scaleOf(float size);

  RingLayout layout;
  /// The first stage has only two lines, the left input and the right, and taps them in turn.
  ByLine<int> lines{};
  ByLine<float> lengths{};  ///< frames, at the largest size
  float meanTankLength = 0;
  int longestWay = 0;  ///< frames from the input to the end of the first time round

  std::array<std::uint32_t, kChannels / 2> turns{};  ///< of each pair of channels: phase a frame
  float shelf;                                       ///< g of the one-pole that parts low from high
};

}  // namespace polebank
