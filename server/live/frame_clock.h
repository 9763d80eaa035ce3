#pragma once

#include <limits>

#include "engine/format.h"

namespace polebank::server {

/// Learns at what time each frame is due, from the jittery times at which a device asks for blocks.
///
/// It is a delay-locked loop of second order, so it follows the drift of the device's crystal with
/// no lasting error. When time is lost, as in an xrun, it jumps instead of creeping after.
class FrameClock {
 public:
  explicit FrameClock(int rate) : nominalPeriod_(1.0 / rate), period_(nominalPeriod_) {}

  void observe(Frame frame, double time);

  /// For when the device says that it has lost time: keeps the drift, and takes the next block's
  /// time as it is.
  void startAfresh() { age_ = -1; }

  [[nodiscard]] bool isRunning() const { return age_ >= 0; }
  [[nodiscard]] Frame frameAt(double time) const;

 private:
  /// The errors seen since `start`.
  struct Window {
    double start = 0;
    double least = std::numeric_limits<double>::max();
    double most = std::numeric_limits<double>::lowest();
  };

  void jumpIfLost(double error);

  double nominalPeriod_;
  double period_;  ///< seconds a frame
  Frame frame_ = 0;
  double time_ = 0;  ///< of `frame_`
  double age_ = -1;  ///< seconds of sound observed since it last started
  Window window_;
};

}  // namespace polebank::server
