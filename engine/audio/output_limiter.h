#pragma once

#include <vector>

#include "engine/audio/render_plan.h"

namespace polebank {

/// Turns the output down for as long as it would pass full scale, each pair of channels by itself.
///
/// It has no latency, so the first peak is flattened as it rises. The gain then holds still for as
/// long as peaks keep coming, which leaves a steady sound undistorted, and goes back to exactly 1.
class OutputLimiter {
 public:
  explicit OutputLimiter(const Format& format)
      : format_(format), pairs_((format.mixChannels() + 1) / 2) {}

  [[nodiscard]] bool isAtWork() const noexcept { return isAtWork_; }

  /// Scales `mix`, which is yet to be multiplied by `volume`.
  void process(DeviceMix& mix, Signal volume, int frames, int rate) noexcept;

 private:
  struct Pair {
    double gain = 1;
    Frame holdLeft = 0;
  };

  [[nodiscard]] double follow(Pair& pair, double peak) const noexcept;

  Format format_;
  std::vector<Pair> pairs_;
  Frame holdFrames_ = 0;
  double releaseShare_ = 0;  ///< of the way back, in a frame
  bool isAtWork_ = false;
};

}  // namespace polebank
