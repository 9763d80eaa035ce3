#pragma once

#include <algorithm>

#include "server/system/steady_clock.h"

namespace polebank::server {

/// How long the control thread has been at one round.
class RoundTimer {
 public:
  /// Leaves room within 50 ms for one more message and for compiling the round's edits.
  static constexpr double kMostWorkSeconds = 0.015;

  /// Until the first, there is no limit.
  void begin(double time) {
    began_ = time;
    workAtBeginning_ = threadSeconds();
  }

  void end() { longest_ = std::max(longest_, threadSeconds() - workAtBeginning_); }

  /// Time in which the thread did not run does not count, or a busy machine would part bundles.
  [[nodiscard]] bool isOverdue() const {
    return began_ > 0 && steadySeconds() - began_ > kMostWorkSeconds &&
           threadSeconds() - workAtBeginning_ > kMostWorkSeconds;
  }

  [[nodiscard]] double longest() const { return longest_; }

 private:
  double began_ = 0;
  double workAtBeginning_ = 0;
  double longest_ = 0;
};

}  // namespace polebank::server
