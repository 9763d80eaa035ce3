#include "server/midi/midi_sources.h"

#include <jack/jack.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

bool holds(std::string_view text, std::string_view part) {
  for (std::size_t i = 0; i + part.size() <= text.size(); ++i) {
    if (equalIgnoringCase(text.substr(i, part.size()), part)) return true;
  }
  return false;
}

/// It is the kernel's, but only passes on what programs send it.
bool isLoopback(std::string_view name) {
  return holds(name, "Midi Through");
}

}  // namespace

bool hasAlsaSequencer() {
  return access("/dev/snd/seq", R_OK | W_OK) == 0;
}

MidiSource describeAlsaPort(const std::string& name) {
  constexpr int kFirstProgram = 128;
  int client = kFirstProgram;
  std::from_chars(name.data() + (name.rfind(' ') + 1), name.data() + name.size(), client);
  return {name, client < kFirstProgram && !isLoopback(name)};
}

bool isWanted(const MidiSource& source, const std::vector<std::string>& wanted) {
  if (wanted.empty()) return source.isHardware;
  return std::ranges::any_of(wanted, [&](const std::string& part) {
    return equalIgnoringCase(part, "all") || holds(source.name, part);
  });
}

std::vector<MidiSource> jackMidiSources(const JackClient& client) {
  const std::vector<std::string> physical =
      client.ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput | JackPortIsPhysical);
  std::vector<MidiSource> sources;
  for (const std::string& name : client.ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput)) {
    sources.push_back({name, std::ranges::count(physical, name) > 0 && !isLoopback(name)});
  }
  return sources;
}

}  // namespace polebank::server
