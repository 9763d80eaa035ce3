#pragma once

#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "server/system/log.h"
#include "server/system/steady_clock.h"

namespace polebank::server {

/// For the few warnings that a file can give, on any thread.
inline void logWarning(const std::string& text) {
  spdlog::warn("{}", text);
}

/// Lines that others can cause. A burst is logged whole, and a flood becomes a trickle and a count.
/// A line that repeats, as an unmapped fader's does, is logged once a minute. In scsynth's place
/// that is every few seconds, since a user who tries a line again looks for its error again, and
/// what a client asks to see is never held back.
class ThrottledLog {
 public:
  void warn(const std::string& text) { write(spdlog::level::warn, text); }
  void error(const std::string& text) { write(spdlog::level::err, text); }
  void inform(const std::string& text) {
    logsAsScsynth() ? post(text) : write(spdlog::level::info, text);
  }

 private:
  static constexpr double kBurst = 100;
  static constexpr double kLinesPerSecond = 2;
  static constexpr double kRepeatSeconds = 60;
  static constexpr double kRepeatSecondsAsScsynth = 3;

  void write(spdlog::level::level_enum level, const std::string& text) {
    const double now = steadySeconds();
    allowance_ = std::min(kBurst, allowance_ + (now - std::exchange(last_, now)) * kLinesPerSecond);
    if (now - recentSince_ > (logsAsScsynth() ? kRepeatSecondsAsScsynth : kRepeatSeconds)) {
      recent_.clear();
      recentSince_ = now;
    }
    if (level == spdlog::level::warn && recent_.contains(text)) return;
    if (allowance_ < 1) {
      ++skipped_;
      return;
    }
    --allowance_;
    recent_.insert(text);
    if (skipped_ > 0) spdlog::warn("{} more lines were not logged", std::exchange(skipped_, 0));
    spdlog::log(level, "{}", text);
  }

  double allowance_ = kBurst;
  double last_ = 0;
  std::size_t skipped_ = 0;
  std::set<std::string> recent_;
  double recentSince_ = 0;
};

}  // namespace polebank::server
