// General MIDI's percussion keys, as ways of striking a few presets.
#pragma once

#include <string_view>

namespace polebank::protocol::midi {

struct Drum {
  std::string_view preset;
  double tune = 1;   ///< times the control of that name
  double decay = 1;  ///< the same
  double gain = 1;
  double pan = 0;
  int chokeGroup = 0;         ///< but for 0, it silences the others of its group on its preset
  double gateSeconds = 0.25;  ///< whatever the length of its note
};

inline constexpr int kClosedHatKey = 42;

/// Null for a key that has none.
const Drum* findDrum(int key);

}  // namespace polebank::protocol::midi
