#pragma once

namespace polebank::protocol::native {

/// Finds the even pulse behind ticks that come with jitter. It fits a line to their times, by the
/// recursive form of least squares (an alpha-beta filter whose memory grows). The memory is cut
/// short when the ticks keep missing the line on one side, which is a change of tempo.
class TickTimer {
 public:
  /// Times are in frames. Neither period may be 0.
  void startOver(double period, double shortestPeriod);
  void observe(double time);
  /// For a tick that need not be in step with those before, though the tempo is the same.
  void skipTo(double time);

  /// When the last tick should have come.
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] double period() const { return period_; }
  /// How many ticks that rests on.
  [[nodiscard]] int memory() const { return memory_; }
  [[nodiscard]] bool isSettled() const { return memory_ > kSettledMemory; }

 private:
  static constexpr int kSettledMemory = 8;

  double time_ = 0;
  double period_ = 0;
  double shortestPeriod_ = 0;
  double jitter_ = 0;  ///< from one tick's error to the next, so that a drift does not count
  double lastError_ = 0;
  int memory_ = 0;
  int misses_ = 0;  ///< in a row, on one side
};

}  // namespace polebank::protocol::native
