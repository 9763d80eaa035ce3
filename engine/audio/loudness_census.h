#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace polebank {

/// Picks the quietest of any number of voices in two passes, with no sorting and no heap. Voices
/// within about 1.5 dB of each other count as equally loud.
class LoudnessCensus {
 public:
  void count(float loudness) noexcept {
    ++bins_[binOf(loudness)];
    ++total_;
  }

  [[nodiscard]] int total() const noexcept { return total_; }

  /// Between the passes: from now on the bins hold only the `wanted` quietest.
  void choose(int wanted) noexcept {
    for (int& bin : bins_) {
      bin = std::min(bin, wanted);
      wanted -= bin;
    }
  }

  [[nodiscard]] bool take(float loudness) noexcept { return bins_[binOf(loudness)]-- > 0; }

 private:
  static constexpr std::size_t kBins = 1'024;

  /// A float's exponent and the two bits after it are its logarithm, near enough.
  static std::size_t binOf(float loudness) noexcept {
    return (std::bit_cast<std::uint32_t>(loudness) >> 21U) % kBins;
  }

  std::array<int, kBins> bins_{};
  int total_ = 0;
};

}  // namespace polebank
