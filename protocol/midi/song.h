#pragma once

#include <string_view>
#include <vector>

#include "protocol/pole/score.h"

namespace polebank::protocol::midi {

/// A Standard MIDI File as messages to /midi and /tempo, mended so that every note has an end: one
/// that lacks its note-off lasts until its key is struck again, or the song is over. Throws as
/// `readMidiFile`.
std::vector<Score::Event> readSong(std::string_view bytes);

}  // namespace polebank::protocol::midi
