// Standard MIDI Files of formats 0 and 1, as sequencers really write them.
#pragma once

#include <string_view>
#include <vector>

#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi {

inline constexpr std::size_t kMaxFileEvents = 5'000'000;

struct Song {
  struct Entry {
    double seconds;
    Event event;
    int offset;  ///< in the file
  };
  std::vector<Entry> entries;  ///< the channel messages of all tracks, in order of time
  double seconds = 0;          ///< to the end of the longest track
};

bool looksLikeMidiFile(std::string_view bytes);

/// Throws a Refusal that begins with the offset of the byte that cannot be read.
Song readMidiFile(std::string_view bytes);

}  // namespace polebank::protocol::midi
