#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/dsp/resampling_design.h"
#include "engine/sound_file.h"

namespace polebank {

/// The first two channels of a sound, at each of the rates of ResamplingDesign.
///
/// A filter can be laid over any place that is played, with no test for the ends: there is silence
/// before the start, and after the end there is silence or more turns of the loop.
struct SampleDesign {
  /// A place in the sound, in frames with this many bits of fraction.
  using Place = std::uint64_t;
  static constexpr unsigned kFractionBits = 32;

  /// No frame of the sound matters to a place further from it than this, at any level.
  static constexpr std::size_t kReach = 4'096;

  using Levels = std::array<std::vector<float>, ResamplingDesign::kLevels>;

  /// A loop is the one that the file marks, or else all of it.
  SampleDesign(PcmAudio audio, bool isLooped);

  /// No less than what a sound of that many samples will take.
  static std::size_t bytesFor(std::size_t samples);
  [[nodiscard]] std::size_t bytes() const;

  const ResamplingDesign& filters = ResamplingDesign::shared();
  int rate;
  std::vector<Levels> channels;

  Place start = Place{kReach} << kFractionBits;
  Place end = 0;          ///< from here on it is over, or else goes back by `loop`
  Place loop = 0;         ///< its length, if there is one
  double longestGap = 0;  ///< seconds of silence that have sound after them
};

}  // namespace polebank
