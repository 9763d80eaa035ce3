#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

namespace polebank::server {

/// Works out how a device uses its buffer, from the times at which it asks for blocks. RtAudio
/// reports no xrun: it tells ALSA never to stop for one, and cannot hear of PulseAudio's.
class BufferGauge {
 public:
  static constexpr int kLargestBurst = 16;

  /// A card plays straight from the buffer, and asks for one block at a time. A server or a plug-in
  /// takes a burst of blocks at a time, and holds that besides.
  enum class Reader : bool { kCard, kServer };

  BufferGauge(double blockSeconds, int bufferBlocks, Reader reader)
      : blockSeconds_(blockSeconds),
        bufferBlocks_(bufferBlocks),
        reader_(reader),
        windowBlocks_(std::max(8 * bufferBlocks, static_cast<int>(kWindowSeconds / blockSeconds))),
        blocksUntilRunning_(std::max(4 * bufferBlocks, static_cast<int>(0.1 / blockSeconds))),
        burst_(reader == Reader::kCard ? 1 : std::min(bufferBlocks, kLargestBurst)) {}

  /// Audio thread. Returns whether the buffer has run dry since the last block was asked for.
  bool noteBlock(double time) noexcept {
    const double elapsed = time - std::exchange(lastTime_, time);
    const double full = capacity() * blockSeconds_;
    if (blocksUntilRunning_ > 0) {  // a device may fill its buffer long before it starts
      --blocksUntilRunning_;
      level_ = full;
      return false;
    }
    if (reader_ == Reader::kServer) countBursts(elapsed);
    const double left = level_ - elapsed * (1 - kLargestDrift);
    level_ = left < 0 ? full : std::min(left + blockSeconds_, full);
    return left < 0;
  }

  // For any thread.

  /// How many blocks it asks for at a time. Until that is known, as many as it might.
  [[nodiscard]] int burst() const noexcept { return burst_; }

  /// How many blocks lie between us and the card.
  [[nodiscard]] int capacity() const noexcept {
    return bufferBlocks_ + (reader_ == Reader::kServer ? burst() : 0);
  }

 private:
  static constexpr double kLargestDrift = 0.005;
  static constexpr double kWindowSeconds = 1;
  static constexpr int kWindowsHeld = 30;

  void countBursts(double elapsed) noexcept {
    if (elapsed > blockSeconds_ / 2) {
      blocksInBurstsOf_[std::min({run_, bufferBlocks_, kLargestBurst})] += run_;
      run_ = 0;
    }
    ++run_;
    if (++blocksInWindow_ < windowBlocks_) return;

    // A thread that woke late also catches up in a burst, so only one that is common counts.
    int common = kLargestBurst;
    for (int blocks = 0; common > 1; --common) {
      blocks += blocksInBurstsOf_[common];
      if (blocks >= windowBlocks_ / 4) break;
    }
    // Each change moves the notes from MIDI a little, so it is slow to fall again.
    if (common >= burst_ || --windowsUntilFall_ <= 0) {
      burst_ = common;
      windowsUntilFall_ = kWindowsHeld;
    }
    blocksInBurstsOf_ = {};
    blocksInWindow_ = 0;
  }

  double blockSeconds_;
  int bufferBlocks_;
  Reader reader_;
  int windowBlocks_;
  int blocksUntilRunning_;
  std::atomic<int> burst_;
  double lastTime_ = 0;
  double level_ = 0;  ///< the most seconds of sound that can still be in the buffer
  int run_ = 0;       ///< blocks so far in this burst
  int blocksInWindow_ = 0;
  int windowsUntilFall_ = 0;
  std::array<int, kLargestBurst + 1> blocksInBurstsOf_{};
};

}  // namespace polebank::server
