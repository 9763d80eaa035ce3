#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <tuple>

#include "server/audio/device.h"

namespace polebank::server {

/// A line on the terminal that counts up. It writes nothing into a pipe or a file.
class Progress {
 public:
  explicit Progress(double totalSeconds) : total_(totalSeconds) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  void show(double seconds) {
    constexpr double kIntervalSeconds = 0.1;
    if (!isTerminal_ || steadySeconds() < nextUpdate_) return;
    nextUpdate_ = steadySeconds() + kIntervalSeconds;
    const double percent = total_ > 0 ? 100 * std::min(seconds / total_, 1.0) : 100;
    fmt::print(stderr, "\rrendering: {:3.0f}%, {:.1f} s", percent, seconds);
  }

  /// Makes way for another line.
  void erase() const {
    if (isTerminal_) std::ignore = std::fputs("\r\033[K", stderr);
  }

 private:
  bool isTerminal_ = isatty(STDERR_FILENO) != 0;
  double total_;
  double nextUpdate_ = 0;
};

}  // namespace polebank::server
