// What MIDI ports there are.
#pragma once

#include <string>
#include <vector>

#include "server/audio/jack_client.h"

namespace polebank::server {

struct MidiSource {
  std::string name;
  bool isHardware = false;
};

struct AlsaSource : MidiSource {
  int client = -1;
  int port = -1;
};

bool hasAlsaSequencer();

/// From RtMidi's name for an ALSA port, "client:port CLIENT:PORT". The kernel's clients, which the
/// hardware has, are numbered below 128.
AlsaSource describeAlsaPort(const std::string& name);

/// Empty if there is no sequencer.
std::vector<AlsaSource> alsaMidiSources();
std::vector<MidiSource> jackMidiSources(const JackClient& client);

/// Whether to open `source`. With no `wanted` names that is all hardware; else those whose names
/// hold one of them, in any letter case.
bool isWanted(const MidiSource& source, const std::vector<std::string>& wanted);

/// Whether a port of JACK's is a keyboard that is heard through ALSA already, so that each key
/// would sound twice.
bool isTwin(const MidiSource& jackSource, const std::vector<AlsaSource>& taken,
            const std::vector<std::string>& wanted);

}  // namespace polebank::server
