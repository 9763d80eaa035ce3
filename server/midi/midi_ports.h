#pragma once

#include <string>
#include <thread>
#include <vector>

#include "server/midi/midi_inbox.h"

namespace polebank::server {

/// Keeps the wanted MIDI ports open. Nothing says when ALSA's sequencer or JACK becomes available,
/// so a thread of its own keeps looking.
class MidiPorts {
 public:
  /// `wanted` holds parts of names, "all" or "none". With none of them it takes all hardware.
  explicit MidiPorts(const std::vector<std::string>& wanted);

  /// Readable when `take` has something.
  [[nodiscard]] int descriptor() const { return inboxes_.descriptor(); }

  /// Control thread. In order of time.
  std::list<MidiArrival> take() { return inboxes_.take(); }

 private:
  MidiInboxes inboxes_;
  std::jthread thread_;
};

}  // namespace polebank::server
