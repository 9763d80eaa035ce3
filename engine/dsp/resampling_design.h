// Polyphase filters for reading a sound at any speed (Smith and Gossett, "A flexible sampling-rate
// conversion method", 1984).
//
// Their filter grows with the speed, and is read from its table with a stride. Here the sound is
// kept at several rates an octave apart, which bounds the length, and each sixteenth of an octave
// has its own table, so that the taps lie side by side for vectors.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace polebank {

struct PolyphaseFilter {
  static constexpr int kPhaseBits = 7;
  static constexpr int kTapMultiple = 16;

  /// Its gain is a half at 1 / (2 `stretch`) cycles a frame.
  PolyphaseFilter(int leastTaps, double stretch, double beta);

  int taps;
  /// A row for each phase and one more. Row 0 reads the frame under tap `taps / 2 - 1`.
  std::vector<float> weights;
};

class ResamplingDesign {
 public:
  /// Level 0 is the sound at twice its rate, and each of the others is at half the rate of the
  /// last.
  static constexpr int kLevels = 7;
  static constexpr double kFastest = 64;
  static constexpr int kMostTaps = 112;

  struct Choice {
    int level;
    const PolyphaseFilter* filter;
  };

  /// There is one for all sounds, made when it is first asked for.
  static const ResamplingDesign& shared();

  /// For a speed from 0 to `kFastest`, in frames of the sound to a frame of output.
  [[nodiscard]] Choice choose(double speed) const noexcept {
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(speed / kFastestUnfiltered));
    const int level = static_cast<int>(bits >> 23U) - 126;
    if (level <= 0) return {0, &interpolator_};
    return {level, &decimators_[bits >> (23 - kStepBits) & ((1U << kStepBits) - 1)]};
  }

 private:
  static constexpr unsigned kStepBits = 4;
  /// Up to here even the top of a sound folds back only to what cannot be heard.
  static constexpr double kFastestUnfiltered = 1.06;

  ResamplingDesign();

  PolyphaseFilter interpolator_;
  std::vector<PolyphaseFilter> decimators_;
};

}  // namespace polebank
