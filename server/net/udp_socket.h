#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/socket_address.h"

namespace polebank::server {

struct Packet {
  std::string bytes;
  protocol::Peer sender;
};

/// A listening socket that never blocks. An answer leaves from the very address and port that the
/// question went to, which clients check.
class UdpSocket {
 public:
  /// Throws a std::system_error.
  explicit UdpSocket(const io::SocketAddress& address);

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  [[nodiscard]] const protocol::Peer& address() const { return address_; }

  /// Whether this is the socket that `peer` has been writing to.
  [[nodiscard]] bool serves(const protocol::Peer& peer) const;

  std::optional<Packet> receive();

  /// How many datagrams the system has thrown away because they were not read in time.
  [[nodiscard]] std::uint32_t dropped() const;

  /// As with any datagram, there is no promise that it arrives.
  void send(const protocol::Peer& peer, std::string_view bytes) const;

 private:
  io::Descriptor socket_;
  int family_;
  protocol::Peer address_;
  std::string buffer_;
};

}  // namespace polebank::server
