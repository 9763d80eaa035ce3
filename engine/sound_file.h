// A sound file, as the engine gets it: read and made ready by someone else, on another thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace polebank {

struct CycleDesign;
struct SampleDesign;

/// What a file holds.
struct PcmAudio {
  struct Loop {
    std::size_t start;
    std::size_t end;  ///< the first frame after it
  };

  [[nodiscard]] std::size_t frames() const { return channels.front().size(); }

  int rate = 0;
  std::vector<std::vector<float>> channels;     ///< at least one, and none empty
  std::optional<Loop> loop = {};                ///< if the file marks one
  std::optional<std::size_t> cycleFrames = {};  ///< if it is a wavetable that says so
};

/// How a node will play a file, which decides how it is made ready.
enum class FileUse : std::uint8_t { kOnce, kLooped, kCycles };

/// It never changes, so any number of nodes and threads may share one. With neither design it is a
/// stand-in, which keeps a name and is silent.
struct SoundFile {
  /// Takes time in proportion to the sound. Throws a Refusal if it does not suit `use`.
  static SoundFile prepare(PcmAudio audio, FileUse use);

  [[nodiscard]] std::size_t bytes() const;

  std::string name = {};          ///< by which a dump calls it
  std::string path = {};          ///< where it was found
  std::uint64_t fingerprint = 0;  ///< of `cycles`, and the same from run to run
  std::shared_ptr<const SampleDesign> sample = {};
  std::shared_ptr<const CycleDesign> cycles = {};
};

}  // namespace polebank
