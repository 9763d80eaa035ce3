#pragma once

#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "engine/ugens/buffers/disk_ring.h"
#include "protocol/native/disk.h"

namespace polebank::protocol::scsynth {

/// A file that is left open for DiskOut or DiskIn, and the ring between it and the audio thread.
/// Live, each has a thread of its own, so that no other file can hold up a recording.
class DiskStream {
 public:
  /// How long a disk may stall, at the least, for up to 64 channels.
  static constexpr double kRingSeconds = 5;

  // Both wait for the disk, and throw a Refusal.
  DiskStream(std::string name, std::unique_ptr<SoundSink> sink, int channels, double rate);
  DiskStream(std::string name, std::unique_ptr<SoundSource> source, std::int64_t firstFrame);

  [[nodiscard]] DiskRing& ring() { return ring_; }

  void startThread();
  /// In place of the thread, for a render.
  void keepUp();

  /// The first thing that has gone wrong, once. It never waits for the disk.
  std::optional<std::string> takeTrouble();

  /// When the audio thread has let go of the ring. Writes what is left in it, and returns what is
  /// wrong with the recording, if anything.
  std::optional<std::string> close();

 private:
  void serve();
  void writeWhatWasPlayed();
  void readAhead();
  [[nodiscard]] std::optional<std::string> trouble();

  std::string name_;
  std::unique_ptr<SoundSink> sink_;  ///< it has this or the next
  std::unique_ptr<SoundSource> source_;
  DiskRing ring_;
  bool isTroubleTaken_ = false;

  std::mutex mutex_;
  std::optional<std::string> failure_;  ///< under the mutex; after it nothing more is tried
  std::condition_variable_any wakeUp_;
  std::jthread thread_;
};

}  // namespace polebank::protocol::scsynth
