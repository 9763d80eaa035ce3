#pragma once

#include <array>
#include <atomic>

#include "server/audio/jack_client.h"
#include "server/midi/midi_input.h"

namespace polebank::server {

/// The JACK client that holds all our MIDI ports. Each message keeps its place within the period.
class JackMidi {
 public:
  JackMidi();

  [[nodiscard]] const JackClient& client() const { return client_; }

  /// With `isOwn` it is the port that others connect to. It must not outlive this. Throws a
  /// Refusal.
  std::unique_ptr<MidiInput> openInput(bool isOwn, const std::shared_ptr<MidiInbox>& inbox);

 private:
  static constexpr std::size_t kMostPorts = 128;

  struct Port {
    jack_port_t* port = nullptr;
    std::shared_ptr<MidiInbox> inbox;
  };

  void process(jack_nframes_t frames) noexcept;

  std::array<Port, kMostPorts> ports_;  ///< only ever added to, so JACK's thread needs no lock
  std::atomic<std::size_t> count_ = 0;
  JackClient client_;  ///< last, so that its thread stops first
};

}  // namespace polebank::server
