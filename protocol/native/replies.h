#pragma once

#include <cstddef>
#include <deque>

#include "protocol/native/host.h"

namespace polebank::protocol {

/// The way out for all that the dialects tell a client, in the OSC types that it can read.
class Replies {
 public:
  /// A client that has quit does not say so. The one that asked first makes room.
  static constexpr std::size_t kMaxPlainClients = 256;

  explicit Replies(Host& host) : host_(host) {}

  void send(const Peer& peer, const Message& message) const;
  /// Sends it once everything so far has taken effect.
  void sendWhenPlayed(const Peer& peer, const Message& message) const;

  /// Whether `peer` is to get only the types i, f and s, which are all that Pure Data reads.
  void setPlain(const Peer& peer, bool isPlain);

 private:
  [[nodiscard]] bool isPlain(const Peer& peer) const;

  Host& host_;
  std::deque<Peer> plainClients_;
};

}  // namespace polebank::protocol
