// What MIDI ports there are. RtMidi only lists names, so under JACK the rest comes from JACK
// itself.
#pragma once

#include <jack/types.h>

#include <atomic>
#include <string>
#include <vector>

namespace polebank {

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

/// A JACK client that only looks.
class JackWatch {
 public:
  JackWatch();
  JackWatch(const JackWatch&) = delete;
  JackWatch& operator=(const JackWatch&) = delete;
  ~JackWatch();

  [[nodiscard]] bool isAlive() const { return client_ != nullptr && !hasDied_; }
  [[nodiscard]] std::vector<MidiSource> sources() const;
  [[nodiscard]] std::vector<std::string> connectionsOf(const std::string& port) const;

 private:
  jack_client_t* client_ = nullptr;
  std::atomic<bool> hasDied_ = false;
};

}  // namespace polebank
