// The beat as a function of the frame.
#pragma once

#include "engine/format.h"

namespace polebank {

/// A tempo that may be gliding in a straight line. Beats come from the closed form in double
/// precision, so they never drift, however the frames are cut into blocks.
struct Transport {
  static constexpr double kDefaultBpm = 120;

  Frame since = 0;
  double beat = 0;  ///< at `since`
  double fromBpm = kDefaultBpm;
  double bpm = kDefaultBpm;  ///< once the glide is over
  Frame glide = 0;
  bool isRunning = true;  ///< if not, the beat stands still

  [[nodiscard]] double bpmAt(Frame frame) const noexcept;
  [[nodiscard]] double beatAt(Frame frame, int rate) const noexcept;

  /// The one that takes over at `frame`, from this one's beat and tempo there.
  [[nodiscard]] Transport then(Frame frame, double newBpm, Frame frames, int rate) const noexcept;
};

}  // namespace polebank
