#pragma once

#include <alsa/asoundlib.h>

#include <map>
#include <thread>

#include "server/midi/midi_inbox.h"
#include "server/midi/midi_sources.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// Our port on ALSA's sequencer, `polebank:in`. It connects the wanted sources as they come, and
/// anyone else may connect too. Each sender has an inbox of its own, which closes when it goes.
///
/// RtMidi finds the sources, but cannot do the reading: it does not tell who sent an event or that
/// a sender has gone, and its queue of 200 events overflows with no word to its caller.
class AlsaMidi {
 public:
  /// `inboxes` must outlive it. Throws a Refusal.
  AlsaMidi(std::vector<std::string> wanted, MidiInboxes& inboxes);
  AlsaMidi(const AlsaMidi&) = delete;
  AlsaMidi& operator=(const AlsaMidi&) = delete;
  ~AlsaMidi();

  /// The sources that it has connected. Any thread may ask.
  [[nodiscard]] std::vector<AlsaSource> taken() const;

 private:
  using Address = std::pair<int, int>;  ///< client and port

  void run();
  void readEvents();
  void follow(const snd_seq_event_t& announcement);
  void deliver(const snd_seq_event_t& event);
  void connectSources();
  [[nodiscard]] bool isConnected(Address source) const;
  void forget(Address sender);
  void recoverFromOverflow();

  std::vector<std::string> wanted_;
  MidiInboxes& inboxes_;
  std::unique_ptr<snd_seq_t, int (*)(snd_seq_t*)> sequencer_{nullptr, snd_seq_close};
  std::unique_ptr<snd_midi_event_t, void (*)(snd_midi_event_t*)> decoder_{nullptr,
                                                                          snd_midi_event_free};
  int port_ = -1;
  std::map<Address, std::shared_ptr<MidiInbox>> senders_;
  mutable std::mutex mutex_;  ///< of `taken_`, which only our thread changes
  std::map<Address, AlsaSource> taken_;
  bool mayHaveNewSources_ = false;
  ThrottledLog log_;
  io::Descriptor stop_;
  std::jthread thread_;
};

}  // namespace polebank::server
