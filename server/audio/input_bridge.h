#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/dsp/resampling_design.h"
#include "engine/spsc_queue.h"

namespace polebank::server {

/// Carries what one thread records to the thread that plays, which never waits for it.
///
/// A little is kept in hand against uneven arrival. While that stays within its bounds the samples
/// pass untouched. If the two clocks drift apart they are resampled, by a few cents at most. When
/// they run out the sound fades, and more is kept in hand for a while.
class InputBridge {
 public:
  static constexpr std::size_t kLongestBlock = 16'384;

  InputBridge(int rate, int channels, int block);

  /// The recording thread. `interleaved` has `channels`; those that it lacks are silent.
  void push(std::span<const float> interleaved, std::size_t channels) noexcept;

  /// The audio thread. Good until the next call, and empty for a block that is too long.
  std::span<const float> pull(std::size_t frames) noexcept;

 private:
  [[nodiscard]] double slackAfter(std::size_t frames) const noexcept;
  void receive() noexcept;
  void steer(std::size_t frames) noexcept;
  void startAfresh(std::size_t frames) noexcept;
  void cutOff() noexcept;
  void resample(std::span<float> frame) noexcept;

  double rate_;
  std::size_t channels_;
  PolyphaseFilter filter_;
  SpscQueue<float> queue_;

  // The audio thread's, in frames.
  std::vector<float> store_;
  std::size_t stored_ = 0;
  double place_ = 0;  ///< of the filter's first tap, in `store_`
  double speed_ = 1;
  double usualMargin_;
  double margin_;          ///< the least that should be left after a block
  double leastSlack_ = 0;  ///< since the last change of course
  double watched_ = 0;
  double flowed_ = 0;  ///< since it last started afresh
  bool isFlowing_ = false;
  std::vector<float> last_;    ///< the frame that was given last
  std::vector<float> fading_;  ///< what is left of a sound that was cut off
  std::vector<float> block_;
};

}  // namespace polebank::server
