#pragma once

#include <compare>
#include <cstdint>

namespace polebank {

/// Names one note for as long as it sounds.
struct VoiceId {
  std::uint64_t instrument = 0;
  std::uint32_t serial = 0;

  auto operator<=>(const VoiceId&) const = default;
};

enum class VoiceAction : std::uint8_t {
  kRelease,  ///< closes the gate
  kHold,     ///< opens it again
  kStop,     ///< fades the voice out and ends it
  kPause,    ///< fades it out and freezes its state
  kResume,
  kSustain,  ///< only a pedal holds it now, so it is stolen before keys that are down; until kHold
  kScatter,  ///< for a voice that starts at this frame: its oscillators begin at random phases
};

}  // namespace polebank
