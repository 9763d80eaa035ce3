#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "engine/control/controller.h"
#include "protocol/message.h"
#include "server/net/peer.h"

namespace polebank {

using SendMessage = std::function<void(const Peer&, const Message&)>;

/// Those who want to hear of every value that changes, as "PATH VALUE".
class Subscribers {
 public:
  static constexpr std::size_t kMaxSubscribers = 64;
  static constexpr double kIntervalSeconds = 0.04;

  /// `sender` is where their own messages come from. Throws a Refusal past the limit.
  void add(const Peer& listener, const Peer& sender);
  void remove(const Peer& listener) { senders_.erase(listener); }

  /// `author` is not told, since an echo would fight the finger on a fader.
  void noteChange(const std::string& path, const std::optional<Peer>& author);

  /// Tells the latest value of what has changed, and goes on doing so while it ramps.
  void publish(const Patch& patch, Frame now, const SendMessage& send);

 private:
  std::map<Peer, Peer> senders_;                        ///< by listener
  std::map<std::string, std::optional<Peer>> changes_;  ///< authors, by path
};

}  // namespace polebank
