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

bool hasAlsaSequencer();

/// From RtMidi's name for an ALSA port, "client:port CLIENT:PORT". The kernel's clients, which the
/// hardware has, are numbered below 128.
MidiSource describeAlsaPort(const std::string& name);

/// Whether to open `source`. With no `wanted` names that is all hardware; else those whose names
/// hold one of them, in any letter case.
bool isWanted(const MidiSource& source, const std::vector<std::string>& wanted);

std::vector<MidiSource> jackMidiSources(const JackClient& client);

}  // namespace polebank::server
