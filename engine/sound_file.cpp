#include "engine/sound_file.h"

#include <functional>
#include <string_view>
#include <utility>

#include "engine/dsp/cycle_design.h"
#include "engine/dsp/sample_design.h"

namespace polebank {

SoundFile SoundFile::prepare(PcmAudio audio, FileUse use) {
  if (use != FileUse::kCycles) {
    return {.sample =
                std::make_shared<const SampleDesign>(std::move(audio), use == FileUse::kLooped)};
  }
  auto cycles = std::make_shared<const CycleDesign>(audio);
  const std::string_view points(reinterpret_cast<const char*>(cycles->points.data()),
                                cycles->bytes());
  return {.fingerprint = std::hash<std::string_view>()(points), .cycles = std::move(cycles)};
}

std::size_t SoundFile::bytes() const {
  return (sample ? sample->bytes() : 0) + (cycles ? cycles->bytes() : 0);
}

}  // namespace polebank
