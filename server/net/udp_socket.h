#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "server/net/descriptor.h"
#include "server/net/peer.h"

namespace polebank {

struct Packet {
  std::string_view bytes;  ///< valid until the next packet is received
  Peer sender;
};

/// A listening socket that never blocks. Replies leave from the same port, as clients expect.
class UdpSocket {
 public:
  /// Port 0 takes any free one. Throws a Refusal that says why not.
  UdpSocket(const std::string& host, int port);

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  [[nodiscard]] Peer address() const;

  std::optional<Packet> receive();

  /// As with any datagram, there is no promise that it arrives.
  void send(const Peer& peer, std::string_view bytes) const;

 private:
  Descriptor socket_;
  int family_ = AF_INET;
  std::string buffer_;
};

}  // namespace polebank
