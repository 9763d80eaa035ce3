#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace polebank {

/// The frames on their way between the audio thread and a file. Neither side ever waits for the
/// other. Frames are numbered from the opening of the file on, through all its loops.
///
/// Into a file, the audio thread fills frames up to `played`, and may go no further than a whole
/// ring beyond `filed`. Out of one, the disk's thread fills frames up to `filed`, and keeps those
/// from `kHistory` before `played` on.
class DiskRing {
 public:
  static constexpr std::int64_t kHistory = 4'096;

  /// Where in its file a ring that is played from begins.
  struct Cue {
    std::int64_t first;
    std::int64_t length;   ///< of the whole file
    std::uint32_t serial;  ///< tells one opening from the next, and is never 0
  };

  /// Without a cue it is for recording.
  DiskRing(std::size_t leastFrames, int channels, Cue from = {})
      : cue(from),
        frames_(static_cast<std::int64_t>(std::bit_ceil(leastFrames))),
        channels_(channels),
        samples_(static_cast<std::size_t>(frames_ * channels)) {}

  [[nodiscard]] bool records() const noexcept { return cue.serial == 0; }
  [[nodiscard]] std::int64_t frames() const noexcept { return frames_; }
  [[nodiscard]] int channels() const noexcept { return channels_; }

  /// How many frames lie in one piece from that one on.
  [[nodiscard]] std::int64_t stretchFrom(std::int64_t frame) const noexcept {
    return frames_ - (frame & (frames_ - 1));
  }
  [[nodiscard]] float* at(std::int64_t frame) noexcept {
    return samples_.data() + (frame & (frames_ - 1)) * channels_;
  }

  const Cue cue;
  std::atomic<std::int64_t> played = 0;  ///< only the audio thread moves it
  std::atomic<std::int64_t> filed = 0;   ///< only the disk's thread moves it
  std::atomic<std::int64_t> missed = 0;  ///< frames for which the disk was too slow

 private:
  std::int64_t frames_;
  int channels_;
  std::vector<float> samples_;
};

}  // namespace polebank
