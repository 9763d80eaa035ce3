#include "engine/dsp/sample_design.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/dsp/half_band.h"
#include "engine/dsp/loop_seam.h"

namespace polebank {
namespace {

// Each halving reaches twice as far as the last, and the filter that plays the last level adds to
// it.
static_assert(SampleDesign::kReach >= (2 * kHalvingReach + ResamplingDesign::kMostTaps / 2 + 1)
                                          << (ResamplingDesign::kLevels - 2));

/// After the end a filter must first get clear of what came before the loop, and then have room.
constexpr std::size_t kFramesAfterEnd = 2 * SampleDesign::kReach;

std::size_t longestGapIn(const std::vector<float>& sound, bool isLooped) {
  constexpr float kHeard = 1e-4F;
  std::size_t longest = 0;
  std::size_t gap = 0;
  for (const float sample : sound) {
    if (std::abs(sample) < kHeard) {
      ++gap;
    } else {
      longest = std::max(longest, std::exchange(gap, 0));
    }
  }
  return isLooped ? longest + gap : longest;
}

}  // namespace

SampleDesign::SampleDesign(PcmAudio audio, bool isLooped) : rate(audio.rate) {
  PcmAudio::Loop played{0, audio.frames()};
  if (isLooped) played = audio.loop.value_or(played);
  const std::size_t length = played.end - played.start;
  end = start + (Place{played.end + kReach} << kFractionBits);
  if (isLooped) loop = Place{length} << kFractionBits;

  audio.channels.resize(std::min<std::size_t>(audio.channels.size(), 2));
  for (std::vector<float>& channel : audio.channels) {
    std::vector<float> sound = std::move(channel);
    sound.resize(played.end);
    if (isLooped) mendSeam(sound, played.start, rate);
    longestGap = std::max(longestGap, static_cast<double>(longestGapIn(sound, isLooped)) / rate);

    Levels& levels = channels.emplace_back();
    std::vector<float>& own = levels[1];
    own.resize(kReach + sound.size() + kFramesAfterEnd);
    std::ranges::copy(sound, own.begin() + kReach);
    if (isLooped) {
      for (std::size_t i = kReach + sound.size(); i < own.size(); ++i) own[i] = own[i - length];
    }
    levels[0] = doubleRate(own);
    for (std::size_t i = 2; i < levels.size(); ++i) levels[i] = halveRate(levels[i - 1]);
  }
}

std::size_t SampleDesign::bytesFor(std::size_t samples) {
  return 4 * sizeof(float) * (samples + 2 * (kReach + kFramesAfterEnd));
}

std::size_t SampleDesign::bytes() const {
  std::size_t floats = 0;
  for (const Levels& levels : channels) {
    for (const std::vector<float>& level : levels) floats += level.size();
  }
  return floats * sizeof(float);
}

}  // namespace polebank
