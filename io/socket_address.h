// Between the system's socket addresses and ours.
#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <optional>
#include <string>
#include <vector>

#include "io/descriptor.h"
#include "protocol/osc/peer.h"

namespace polebank::io {

struct SocketAddress {
  sockaddr_storage storage{};
  socklen_t length = sizeof storage;

  /// For a socket of `family`, since one of IPv6 can talk to IPv4 too.
  static SocketAddress of(const protocol::Peer& peer, int family);

  /// Throws a Refusal if `host` is neither an address nor a known name.
  static SocketAddress resolve(const std::string& host, int port);

  [[nodiscard]] protocol::Peer peer() const;
  [[nodiscard]] int family() const { return storage.ss_family; }
  [[nodiscard]] sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
};

protocol::IpAddress toIpAddress(const in_addr& address);
protocol::IpAddress toIpAddress(const in6_addr& address);

/// Nothing unless `text` is an address in digits.
std::optional<protocol::IpAddress> parseIpAddress(const std::string& text);

/// 0.0.0.0 or ::, to which a socket binds for all of the machine's addresses.
bool isUnspecified(const protocol::IpAddress& address);

struct NetworkAddress {
  protocol::IpAddress address;
  int interface;
};

/// This machine's addresses that a socket bound to `bound` covers, and that a phone could be told.
std::vector<NetworkAddress> networkAddresses(const protocol::IpAddress& bound);

/// A socket of `type` that never blocks. Throws a std::system_error.
Descriptor bindSocket(SocketAddress address, int type);

protocol::Peer boundAddress(const Descriptor& socket);

}  // namespace polebank::io
