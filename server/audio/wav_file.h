#pragma once

#include <sndfile.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "engine/format.h"

namespace polebank::server {

enum class SampleType : std::uint8_t { kFloat, kPcm24, kPcm16 };

/// A sound file being written: FLAC or Ogg if its name ends so, and else WAV. Every method throws a
/// Refusal, with the system's reason, if it fails.
class WavFile {
 public:
  /// A WAV file that may come to more than WAV's 4 GiB turns into RF64 if it does. `shownAs` is its
  /// real name. FLAC has no floats, and gets 24 bits in their place.
  WavFile(const std::filesystem::path& path, const std::string& shownAs, const Format& format,
          SampleType type, Frame mostFrames);

  /// In the format that libsndfile has that number for, whatever its name.
  WavFile(const std::filesystem::path& path, std::string shownAs, const Format& format,
          int fileFormat, Frame mostFrames);

  void write(std::span<const float> interleaved);

  /// Makes what has been written readable, even if the program is then killed.
  void updateHeader();

  void close();

 private:
  std::string name_;
  std::unique_ptr<SNDFILE, decltype(&sf_close)> file_;
};

}  // namespace polebank::server
