// For clients that show the synthesizer: what there is, how the patch stands and what it gives.
#pragma once

#include <vector>

#include "protocol/mapping/dialect.h"
#include "protocol/midi/receiver.h"
#include "protocol/native/dialect.h"
#include "protocol/native/tempo.h"
#include "protocol/watch/request.h"
#include "protocol/watch/taps.h"
#include "protocol/watch/tethered_notes.h"
#include "protocol/watch/watchers.h"

namespace polebank::protocol::watch {

/// The dialects whose doings it tells of, or ends.
struct Watched {
  native::Dialect& native;
  const native::Tempo& tempo;
  mapping::Dialect& mapping;
  const midi::Receiver& midi;
};

class Dialect {
 public:
  Dialect(Controller& controller, Host& host, const Replies& replies, Watched watched);

  /// Carries out one of `verbs`. Throws a Refusal.
  void carryOut(const Message& message, const Peer& sender);

  /// Told of each command that has been applied.
  void noteCommand(const Command& command, const Peer& sender) {
    notes_.noteCommand(command, sender);
  }

  /// Call it regularly: it sends the news.
  void poll(Frame now);
  void forget(const Peer& peer);

  /// Whether there is news even while nothing happens.
  [[nodiscard]] bool hasTaps() const { return !taps_.isEmpty(); }

 private:
  void perform(const ListUnits& request, const Peer& sender);
  void perform(const ListPresets& request, const Peer& sender);
  void perform(const ListPatches& /*request*/, const Peer& sender) { host_.listPatches(sender); }
  void perform(const Watch& request, const Peer& sender) { watchers_.add(sender, request.id); }
  void perform(const Unwatch& /*request*/, const Peer& sender) { watchers_.remove(sender); }
  void perform(const StartTap& request, const Peer& sender) { taps_.add(sender, request); }
  void perform(const StopTaps& request, const Peer& sender) { taps_.remove(sender, request.path); }
  void perform(const Tether& request, const Peer& sender);
  void perform(const ReleaseNotes& /*request*/, const Peer& sender) { notes_.release(sender); }

  [[nodiscard]] std::vector<Message> summaries() const;
  void sendList(const char* address, const std::vector<Message>& items, const Peer& sender) const;

  Controller& controller_;
  Host& host_;
  const Replies& replies_;
  Watched watched_;
  Watchers watchers_;
  Taps taps_;
  TetheredNotes notes_;
};

}  // namespace polebank::protocol::watch
