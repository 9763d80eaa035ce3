#pragma once

#include <array>
#include <atomic>
#include <map>

#include "server/audio/jack_client.h"
#include "server/midi/midi_inbox.h"
#include "server/midi/midi_sources.h"

namespace polebank::server {

/// Our MIDI ports on JACK: `in`, which others connect to, and one for each source that we connect.
/// Each message keeps its place within the period. Its calls may block.
class JackMidi {
 public:
  /// `inboxes` must outlive it. If no server answers, it is dead from the start.
  explicit JackMidi(MidiInboxes& inboxes);
  JackMidi(const JackMidi&) = delete;
  JackMidi& operator=(const JackMidi&) = delete;
  ~JackMidi();

  [[nodiscard]] bool isAlive() const { return client_.isAlive(); }
  [[nodiscard]] std::vector<MidiSource> sources() const { return jackMidiSources(client_); }

  /// Connects those of `wanted` that are new, and lets go of the notes of senders that have gone.
  void update(const std::vector<MidiSource>& wanted);

 private:
  static constexpr std::size_t kMostPorts = 128;

  struct Port {
    jack_port_t* port = nullptr;
    std::shared_ptr<MidiInbox> inbox;
  };

  /// Null if it cannot be made.
  Port* addPort(const std::string& name);
  void connect(const std::string& source);
  void watchOwnPort();
  void process(jack_nframes_t frames) noexcept;

  MidiInboxes& inboxes_;
  std::array<Port, kMostPorts> ports_;  ///< only ever added to, so JACK's thread needs no lock
  std::atomic<std::size_t> count_ = 0;
  Port* own_ = nullptr;
  std::vector<std::string> ownSenders_;
  std::map<std::string, Port*> taken_;
  std::vector<Port*> idle_;
  std::map<std::string, int> failures_;
  JackClient client_{"polebank-midi"};  ///< last, so that its thread stops first
};

}  // namespace polebank::server
