#pragma once

#include <algorithm>
#include <ctime>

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
    workAtBeginning_ = workSeconds();
  }

  void end() { longest_ = std::max(longest_, workSeconds() - workAtBeginning_); }

  /// Time in which the thread did not run does not count, or a busy machine would part bundles.
  [[nodiscard]] bool isOverdue() const {
    return began_ > 0 && steadySeconds() - began_ > kMostWorkSeconds &&
           workSeconds() - workAtBeginning_ > kMostWorkSeconds;
  }

  [[nodiscard]] double longest() const { return longest_; }

 private:
  static double workSeconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
  }

  double began_ = 0;
  double workAtBeginning_ = 0;
  double longest_ = 0;
};

}  // namespace polebank::server
