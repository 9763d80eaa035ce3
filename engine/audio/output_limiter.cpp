#include "engine/audio/output_limiter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace polebank {
namespace {

/// Longer than the beats of most chords, and than two cycles of the lowest note.
constexpr double kHoldSeconds = 0.1;
constexpr double kReleaseSeconds = 0.2;

/// The samples of a steady tone do not all catch its very peak.
constexpr double kNearlyFull = 0.97;

/// No music is 120 dB too loud. A voice that is has run away, and will be reset; to follow it would
/// silence all the others until well after that.
constexpr double kRunaway = 1e6;

}  // namespace

void OutputLimiter::process(DeviceMix& mix, Signal volume, int frames, int rate) noexcept {
  format_.rate = rate;
  holdFrames_ = format_.frames(kHoldSeconds);
  releaseShare_ = 1 / (kReleaseSeconds * rate);
  const auto channels = static_cast<int>(mix.channels.size());
  isAtWork_ = false;
  for (int left = 0; left < channels; left += 2) {
    const int right = std::min(left + 1, channels - 1);
    Pair& pair = pairs_[left / 2];
    for (int i = 0; i < frames; ++i) {
      const double one = mix.used[left] ? mix.channels[left][i] : 0;
      const double other = mix.used[right] ? mix.channels[right][i] : 0;
      const double peak = format_.channels == 1 ? std::abs(one + other) / std::numbers::sqrt2
                                                : std::max(std::abs(one), std::abs(other));
      const double gain = follow(pair, peak * *volume.row(i));
      mix.channels[left][i] = static_cast<float>(one * gain);
      mix.channels[right][i] = static_cast<float>(other * gain);
    }
    isAtWork_ = isAtWork_ || pair.gain < 1;
  }
}

double OutputLimiter::follow(Pair& pair, double peak) const noexcept {
  // Rounding to a float must not wake it in one block size and not in another.
  constexpr double kFull = 1 + 1e-6;
  constexpr double kBeyond = 1.001;  // it aims here, so that it gets to 1
  if (peak > kRunaway) {
    pair = {};
    return pair.gain;
  }
  if (pair.holdLeft > 0) {
    --pair.holdLeft;
  } else {
    pair.gain = std::min(1.0, pair.gain + (kBeyond - pair.gain) * releaseShare_);
  }
  if (peak * pair.gain > kFull) pair.gain = 1 / peak;
  if (pair.gain < 1 && peak * pair.gain > kNearlyFull) pair.holdLeft = holdFrames_;
  return pair.gain;
}

}  // namespace polebank
