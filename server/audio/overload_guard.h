#pragma once

#include <algorithm>

namespace polebank::server {

/// Decides when the audio thread has too much to do, and how much of it must go.
///
/// One slow block means that the thread was held up, and fewer voices would not help. So it waits
/// for several in a row, and goes by the quickest of them.
class OverloadGuard {
 public:
  /// For a block of `length` seconds that took `busy` to render: the share of voices to shed.
  double shareToShed(double busy, double length) noexcept {
    if (restFor_ > 0 || busy < kHighLoad * length) {
      restFor_ -= length;
      streak_ = {};
      return 0;
    }
    streak_.least = streak_.blocks++ == 0 ? busy / length : std::min(streak_.least, busy / length);
    streak_.seconds += length;
    if (streak_.blocks < kLeastBlocks || streak_.seconds < kLeastSeconds) return 0;
    restFor_ = kRestSeconds;
    return 1 - kSafeLoad / streak_.least;
  }

 private:
  static constexpr double kHighLoad = 0.85;
  static constexpr double kSafeLoad = 0.7;
  static constexpr int kLeastBlocks = 3;
  static constexpr double kLeastSeconds = 0.01;
  static constexpr double kRestSeconds = 0.015;  // until the voices that were shed have ended

  struct Streak {
    int blocks = 0;
    double seconds = 0;
    double least = 0;
  };

  Streak streak_;
  double restFor_ = 0;
};

}  // namespace polebank::server
