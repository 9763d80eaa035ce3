#pragma once

#include <sndfile.h>
#include <sys/stat.h>

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>

#include "engine/sound_file.h"
#include "io/descriptor.h"
#include "io/sound_handle.h"

namespace polebank::io {

/// Any sound file that libsndfile reads. Every method throws a Refusal that gives the cause, and
/// leaves it to the caller to name the file.
class SoundReader {
 public:
  /// Never waits for a pipe or a device, which it refuses.
  explicit SoundReader(const std::filesystem::path& path);

  [[nodiscard]] int rate() const { return info_.samplerate; }
  [[nodiscard]] int channels() const { return info_.channels; }
  /// As its header has it, if that says.
  [[nodiscard]] std::optional<std::size_t> frames() const;
  [[nodiscard]] const struct stat& status() const { return status_; }

  /// Returns how many frames it gave, which are fewer than fit only at the end.
  std::size_t read(std::span<float> interleaved);
  /// The same for a file that may hold a table, with values that no sound has.
  std::size_t readAnyValues(std::span<float> interleaved);

  void seek(std::size_t frame);

  /// The whole sound, unless it has more samples than that.
  PcmAudio readAll(std::size_t mostSamples);

 private:
  [[nodiscard]] bool isCutShort() const;
  [[nodiscard]] std::optional<PcmAudio::Loop> markedLoop(std::size_t frames) const;
  [[nodiscard]] std::optional<std::size_t> markedCycleFrames() const;

  Descriptor descriptor_;
  struct stat status_{};
  SF_INFO info_{};
  SoundHandle file_{nullptr, sf_close};
  std::size_t framesRead_ = 0;
};

}  // namespace polebank::io
