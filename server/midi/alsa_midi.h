// ALSA's sequencer, through RtMidi.
#pragma once

#include "server/midi/midi_input.h"

namespace polebank::server {

/// With `isOwn` it is the port that others connect to. ALSA does not tell RtMidi who is connected,
/// so its senders are all the ports there are. Throws a std::exception if it will not open.
std::unique_ptr<MidiInput> openAlsaInput(bool isOwn, const std::shared_ptr<MidiInbox>& inbox);

}  // namespace polebank::server
