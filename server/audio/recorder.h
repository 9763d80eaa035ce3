#pragma once

#include <atomic>
#include <span>
#include <thread>

#include "engine/spsc_queue.h"
#include "server/audio/wav_file.h"

namespace polebank::server {

/// Writes the live output to a file from a thread of its own, so that a slow or full disk holds up
/// neither the sound nor the control thread.
class Recorder {
 public:
  /// Throws a Refusal if the file cannot be made.
  Recorder(const std::filesystem::path& path, const Format& format, SampleType type);

  /// Audio thread. What does not fit in the buffer is counted and reported as lost.
  void push(std::span<const float> interleaved) noexcept;

  /// Ends the file with what has been pushed so far. Returns whether the file holds every frame.
  bool finish();

 private:
  void run(const std::stop_token& stop);

  SpscQueue<float> queue_;
  Format format_;
  WavFile file_;
  std::atomic<std::size_t> lostSamples_ = 0;
  bool isWhole_ = true;
  std::jthread thread_;
};

}  // namespace polebank::server
