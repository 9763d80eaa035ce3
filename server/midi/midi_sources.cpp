#include "server/midi/midi_sources.h"

#include <jack/jack.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "engine/refusal.h"

namespace polebank {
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

std::vector<std::string> takeNames(const char** list) {
  std::vector<std::string> names;
  for (const char** each = list; each != nullptr && *each != nullptr; ++each) {
    names.emplace_back(*each);
  }
  jack_free(static_cast<void*>(list));
  return names;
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
  return std::ranges::any_of(
      wanted, [&](const std::string& part) { return part == "all" || holds(source.name, part); });
}

JackWatch::JackWatch() {
  // It is no news that JACK is not running.
  jack_set_error_function([](const char*) {});
  jack_set_info_function([](const char*) {});
  client_ = jack_client_open("polebank-watch", JackNoStartServer, nullptr);
  if (client_ == nullptr) return;
  jack_on_shutdown(
      client_, [](void* self) { static_cast<JackWatch*>(self)->hasDied_ = true; }, this);
}

JackWatch::~JackWatch() {
  if (isAlive()) jack_client_close(client_);
}

std::vector<MidiSource> JackWatch::sources() const {
  std::vector<MidiSource> sources;
  if (!isAlive()) return sources;
  const auto list = [&](unsigned long flags) {
    return takeNames(
        jack_get_ports(client_, nullptr, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput | flags));
  };
  const std::vector<std::string> physical = list(JackPortIsPhysical);
  for (const std::string& name : list(0)) {
    sources.push_back({name, std::ranges::count(physical, name) > 0 && !isLoopback(name)});
  }
  return sources;
}

std::vector<std::string> JackWatch::connectionsOf(const std::string& port) const {
  const jack_port_t* found = isAlive() ? jack_port_by_name(client_, port.c_str()) : nullptr;
  if (found == nullptr) return {};
  return takeNames(jack_port_get_all_connections(client_, found));
}

}  // namespace polebank
