#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "io/descriptor.h"
#include "server/midi/midi_input.h"

namespace polebank::server {

/// Keeps the wanted MIDI ports open as they come and go. Neither system says when they do, so a
/// thread of its own keeps looking.
class MidiPorts {
 public:
  struct Arrival {
    double time = 0;
    int port = 0;
    std::optional<protocol::midi::Event> event;  ///< nothing if what the port holds is to be let go
  };

  /// `wanted` holds parts of names, "all" or "none". With none of them it takes all hardware.
  explicit MidiPorts(const std::vector<std::string>& wanted);

  /// Readable when `take` has something.
  [[nodiscard]] int descriptor() const { return wake_.get(); }

  /// Control thread. In order of time.
  std::vector<Arrival> take();

 private:
  void scan(const std::stop_token& stop, const std::vector<std::string>& wanted);
  std::shared_ptr<MidiInbox> addInbox();

  io::Descriptor wake_;
  std::mutex mutex_;  ///< of the list, which no real-time thread touches
  std::vector<std::shared_ptr<MidiInbox>> inboxes_;
  int portsOpened_ = 0;
  std::jthread thread_;
};

}  // namespace polebank::server
