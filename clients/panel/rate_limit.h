#pragma once

#include <algorithm>

namespace polebank::clients::panel {

/// A token bucket. Times are in seconds.
class RateLimit {
 public:
  RateLimit(double perSecond, double burst) : perSecond_(perSecond), burst_(burst) {}

  void spend(double amount, double now) {
    spent_ = spentAt(now) + amount;
    since_ = now;
  }

  [[nodiscard]] bool isExceeded(double now) const { return spentAt(now) > burst_; }
  /// Whether it is as good as new.
  [[nodiscard]] bool isRested(double now) const { return spentAt(now) == 0; }

 private:
  [[nodiscard]] double spentAt(double now) const {
    return std::max(spent_ - (now - since_) * perSecond_, 0.0);
  }

  double perSecond_;
  double burst_;
  double spent_ = 0;
  double since_ = 0;
};

}  // namespace polebank::clients::panel
