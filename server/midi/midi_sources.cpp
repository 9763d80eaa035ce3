#include "server/midi/midi_sources.h"

#include <RtMidi.h>
#include <jack/jack.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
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

/// Bridges from ALSA to JACK each punctuate a name in their own way.
std::string lettersOf(std::string text) {
  std::erase_if(text, [](unsigned char c) { return std::isalnum(c) == 0; });
  return text;
}

bool isNamed(const MidiSource& source, const std::vector<std::string>& wanted) {
  return std::ranges::any_of(wanted, [&](const std::string& part) {
    return !equalIgnoringCase(part, "all") && holds(source.name, part);
  });
}

}  // namespace

bool hasAlsaSequencer() {
  return access("/dev/snd/seq", R_OK | W_OK) == 0;
}

AlsaSource describeAlsaPort(const std::string& name) {
  constexpr int kFirstProgram = 128;
  AlsaSource source{{name}, kFirstProgram};
  const char* const end = name.data() + name.size();
  std::from_chars(name.data() + (name.rfind(' ') + 1), end, source.client);
  std::from_chars(name.data() + (name.rfind(':') + 1), end, source.port);
  source.isHardware = source.client < kFirstProgram && !isLoopback(name);
  return source;
}

std::vector<AlsaSource> alsaMidiSources() {
  std::vector<AlsaSource> sources;
  if (!hasAlsaSequencer()) return sources;
  try {
    RtMidiIn ports(RtMidi::LINUX_ALSA, "polebank-list");
    // Left to itself RtMidi prints a line for a port that goes while it is being listed.
    ports.setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    for (unsigned i = 0, count = ports.getPortCount(); i < count; ++i) {
      if (const std::string name = ports.getPortName(i); !name.empty()) {
        sources.push_back(describeAlsaPort(name));
      }
    }
  } catch (const RtMidiError&) {
    return {};
  }
  return sources;
}

bool isWanted(const MidiSource& source, const std::vector<std::string>& wanted) {
  if (wanted.empty()) return source.isHardware;
  return isNamed(source, wanted) ||
         std::ranges::any_of(wanted, [](auto& each) { return equalIgnoringCase(each, "all"); });
}

bool isTwin(const MidiSource& jackSource, const std::vector<AlsaSource>& taken,
            const std::vector<std::string>& wanted) {
  // jackd calls ALSA's ports system:midi_capture_1 and so on, which does not say which is which.
  const bool isNameless = jackSource.name.starts_with("system:");
  return std::ranges::any_of(taken, [&](const AlsaSource& each) {
    if (isNameless) return each.isHardware && !isNamed(jackSource, wanted);
    const std::size_t first = each.name.find(':') + 1;
    const std::string port = lettersOf(each.name.substr(first, each.name.rfind(' ') - first));
    const bool isBridged = jackSource.isHardware || isLoopback(jackSource.name);
    return isBridged && !port.empty() && holds(lettersOf(jackSource.name), port);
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
