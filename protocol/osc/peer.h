#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace polebank::protocol {

/// An IPv6 address, or an IPv4 address in its IPv6 form.
struct IpAddress {
  static constexpr std::size_t kIpv4Offset = 12;

  std::array<std::uint8_t, 16> bytes{};

  [[nodiscard]] bool isIpv4() const;
  [[nodiscard]] bool isLoopback() const;
  [[nodiscard]] std::string text() const;

  auto operator<=>(const IpAddress&) const = default;
};

/// Whom a message came from, with all that it takes to answer. The default one is nobody: a file
/// or a MIDI port.
struct Peer {
  IpAddress host;
  std::uint16_t port = 0;
  std::uint32_t scope = 0;
  IpAddress ownHost;             ///< which of our addresses it wrote to
  std::uint64_t connection = 0;  ///< over TCP

  [[nodiscard]] bool isNobody() const { return port == 0; }

  /// "127.0.0.1:57120" or "[::1]:57120"
  [[nodiscard]] std::string name() const;

  auto operator<=>(const Peer&) const = default;
};

}  // namespace polebank::protocol
