#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>

#include "engine/control/controller.h"
#include "protocol/native/host.h"

namespace polebank::protocol::watch {

/// The notes of the clients that want theirs to end when they go.
class TetheredNotes {
 public:
  /// Of one client. Past that, the lowest is released to make room.
  static constexpr std::size_t kMaxKeys = 4'096;

  /// Carries out a /note as if a client had sent it.
  using Play = std::function<void(const Message&)>;

  TetheredNotes(Controller& controller, Host& host, Play play)
      : controller_(controller), host_(host), play_(std::move(play)) {}

  /// Throws a Refusal unless `client` has a connection.
  void tether(const Peer& client);
  [[nodiscard]] bool isTethered(const Peer& client) const { return clients_.contains(client); }

  /// Keeps track, with a command that has been applied.
  void noteCommand(const Command& command, const Peer& sender);

  /// Ends its notes, and drops those that wait for their time. Throws a Refusal unless it is
  /// tethered.
  void release(const Peer& client);
  void forget(const Peer& client);

 private:
  using Key = std::pair<std::string, double>;  ///< an instrument's path, and the key

  struct Hold {
    Frame start = 0;
    Frame end = 0;
  };

  using Holds = std::map<Key, Hold>;

  void hold(Holds& holds, const command::Note& note);
  [[nodiscard]] bool isHeld(const Key& key) const;
  void letGo(const Key& key, Hold hold);

  Controller& controller_;
  Host& host_;
  Play play_;
  std::map<Peer, Holds> clients_;
};

}  // namespace polebank::protocol::watch
