#pragma once

#include <spdlog/spdlog.h>

#include <algorithm>
#include <string_view>

#include "server/audio/device.h"

namespace polebank {

/// Warnings that others can cause. A burst is logged whole; a flood becomes a trickle and a count.
class ThrottledLog {
 public:
  void warn(std::string_view text) {
    const double now = steadySeconds();
    allowance_ = std::min(kBurst, allowance_ + (now - last_) * kLinesPerSecond);
    last_ = now;
    if (allowance_ < 1) {
      ++skipped_;
      return;
    }
    --allowance_;
    if (skipped_ > 0) spdlog::warn("{} more warnings were not logged", std::exchange(skipped_, 0));
    spdlog::warn("{}", text);
  }

 private:
  static constexpr double kBurst = 100;
  static constexpr double kLinesPerSecond = 2;

  double allowance_ = kBurst;
  double last_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace polebank
