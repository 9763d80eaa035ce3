#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace polebank {

/// Someone at the other end of the network. IPv4 addresses are held in their IPv6 form.
struct Peer {
  std::array<std::uint8_t, 16> host{};
  std::uint32_t scope = 0;
  std::uint16_t port = 0;

  static Peer from(const sockaddr_storage& address);

  /// The address for a socket of `family`, and its length.
  [[nodiscard]] std::pair<sockaddr_storage, socklen_t> toSocketAddress(int family) const;

  [[nodiscard]] bool isIpv4() const;

  /// "127.0.0.1:57120" or "[::1]:57120"
  [[nodiscard]] std::string name() const;

  auto operator<=>(const Peer&) const = default;
};

}  // namespace polebank
