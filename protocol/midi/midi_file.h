// Standard MIDI Files of formats 0, 1 and 2, as sequencers really write them.
#pragma once

#include <cstdint>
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
  struct Sysex {
    double seconds;
    std::vector<std::uint8_t> bytes;  ///< from F0 on, and no more than kMaxSysexBytes
    int offset;
    std::size_t nextEntry;  ///< its place among the entries
  };
  struct Tempo {
    double seconds;
    double bpm;
    int offset;
  };

  std::vector<Entry> entries;  ///< the channel messages of all tracks, in order of time
  std::vector<Sysex> sysex;
  std::vector<Tempo> tempos;  ///< from time 0 on, unless it counts no beats
  double seconds = 0;         ///< to the end of the last track to end
};

/// A .syx file counts too: it is a song of nothing but system exclusive, all at time 0.
bool looksLikeMidiFile(std::string_view bytes);

/// Throws a Refusal that begins with the offset of the byte that cannot be read.
Song readMidiFile(std::string_view bytes);

}  // namespace polebank::protocol::midi
