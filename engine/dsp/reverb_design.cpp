#include "engine/dsp/reverb_design.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace polebank {

ReverbDesign::ReverbDesign(int rate, double motion) {
  // Each stage multiplies the echoes by 16, and spreads them wider than the one before. Together
  // they last about as long as a time round the tank, which leaves no gap between the rounds.
  constexpr std::array kSpreadSeconds{0.008, 0.019, 0.043, 0.096};
  constexpr double kShortestTankSeconds = 0.07;
  constexpr double kTankRatio = 3;
  constexpr double kSlowestHertz = 0.09;
  constexpr double kTurnRatio = 7;
  constexpr double kShelfHertz = 5'000;

  const int predelay = static_cast<int>(std::ceil(kLongestPredelay * static_cast<float>(rate)));
  longestWay = predelay;
  for (int stage = 0; stage < kStages; ++stage) {
    for (int i = 0; i < kChannels; ++i) {
      // One line in each sixteenth of the span, in another order at each stage. The square of the
      // count puts it somewhere irregular there, so that few sums of lengths come out alike.
      const int count = stage * kChannels + i + 1;
      const double jitter = std::fmod(count * count * std::numbers::phi, 1);
      const double share =
          ((i * (2 * stage + 5) + stage) % kChannels + 0.1 + 0.8 * jitter) / kChannels;
      const double seconds = stage == kTank ? kShortestTankSeconds * std::pow(kTankRatio, share)
                                            : kSpreadSeconds.at(stage) * share;
      lengths[stage][i] = static_cast<float>(seconds * rate);
      if (stage > 0) lines[stage][i] = layout.add(static_cast<int>(lengths[stage][i]));
    }
    longestWay += static_cast<int>(std::ranges::max(lengths[stage]));
  }
  const int longestTap = predelay + static_cast<int>(std::ranges::max(lengths[0]));
  for (int i = 0; i < kChannels; ++i)
    lines[0][i] = i < 2 ? layout.add(longestTap) : lines[0][i % 2];
  for (const float length : lengths[kTank]) meanTankLength += length / kChannels;

  for (std::size_t i = 0; i < turns.size(); ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(turns.size() - 1);
    const double hertz = motion * kSlowestHertz * std::pow(kTurnRatio, share);
    turns[i] = static_cast<std::uint32_t>(std::llround(hertz / rate * 0x1p32));
  }
  const double tangent = std::tan(std::numbers::pi * std::min(kShelfHertz / rate, 0.3));
  shelf = static_cast<float>(tangent / (1 + tangent));
}

float ReverbDesign::scaleOf(float size) {
  constexpr float kOctaves = 2.5F;
  return std::exp2(kOctaves * (size - 1));
}

}  // namespace polebank
