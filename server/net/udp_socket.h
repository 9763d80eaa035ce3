#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/socket_address.h"

namespace polebank {

struct Packet {
  std::string bytes;
  Peer sender;
};

/// A listening socket that never blocks. An answer leaves from the very address and port that the
/// question went to, which clients check.
class UdpSocket {
 public:
  /// Throws a std::system_error.
  explicit UdpSocket(const SocketAddress& address);

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  [[nodiscard]] const Peer& address() const { return address_; }

  /// Whether this is the socket that `peer` has been writing to.
  [[nodiscard]] bool serves(const Peer& peer) const;

  std::optional<Packet> receive();

  /// How many datagrams the system has thrown away because they were not read in time.
  [[nodiscard]] std::uint32_t dropped() const;

  /// As with any datagram, there is no promise that it arrives.
  void send(const Peer& peer, std::string_view bytes) const;

 private:
  Descriptor socket_;
  int family_;
  Peer address_;
  std::string buffer_;
};

}  // namespace polebank
