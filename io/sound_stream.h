#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/dsp/resampling_design.h"
#include "engine/format.h"
#include "io/sound_reader.h"

namespace polebank::io {

/// A sound file of any length, read a piece at a time at the rate that is wanted, and then silence.
/// Its methods throw a Refusal that names the file.
class SoundStream {
 public:
  SoundStream(const std::filesystem::path& path, int rate);

  [[nodiscard]] int channels() const { return reader_.channels(); }
  /// At the wanted rate. 0 if the file does not say.
  [[nodiscard]] Frame frames() const;

  /// Interleaved, and good until the next call.
  std::span<const float> next(Frame frames);

 private:
  void readUpTo(Frame end);
  void interpolate(std::span<float> frame);

  std::string name_;
  SoundReader reader_;
  int rate_;
  std::optional<PolyphaseFilter> filter_;  ///< unless the rates are the same
  std::vector<float> window_;              ///< of the file, interleaved
  Frame windowStart_ = 0;
  Frame given_ = 0;
  std::vector<float> piece_;
};

}  // namespace polebank::io
