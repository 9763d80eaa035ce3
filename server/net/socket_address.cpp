#include "server/net/peer.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace polebank {
namespace {

constexpr std::array<std::uint8_t, 12> kIpv4Prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};

}  // namespace

Peer Peer::from(const sockaddr_storage& address) {
  Peer peer;
  if (address.ss_family == AF_INET) {
    sockaddr_in v4{};
    std::memcpy(&v4, &address, sizeof v4);
    std::ranges::copy(kIpv4Prefix, peer.host.begin());
    std::memcpy(&peer.host[kIpv4Prefix.size()], &v4.sin_addr, sizeof v4.sin_addr);
    peer.port = ntohs(v4.sin_port);
  } else {
    sockaddr_in6 v6{};
    std::memcpy(&v6, &address, sizeof v6);
    std::memcpy(peer.host.data(), &v6.sin6_addr, peer.host.size());
    peer.scope = v6.sin6_scope_id;
    peer.port = ntohs(v6.sin6_port);
  }
  return peer;
}

std::pair<sockaddr_storage, socklen_t> Peer::toSocketAddress(int family) const {
  sockaddr_storage address{};
  if (family == AF_INET) {
    sockaddr_in v4{};
    v4.sin_family = AF_INET;
    v4.sin_port = htons(port);
    std::memcpy(&v4.sin_addr, &host[kIpv4Prefix.size()], sizeof v4.sin_addr);
    std::memcpy(&address, &v4, sizeof v4);
    return {address, sizeof v4};
  }
  sockaddr_in6 v6{};
  v6.sin6_family = AF_INET6;
  v6.sin6_port = htons(port);
  v6.sin6_scope_id = scope;
  std::memcpy(&v6.sin6_addr, host.data(), host.size());
  std::memcpy(&address, &v6, sizeof v6);
  return {address, sizeof v6};
}

bool Peer::isIpv4() const {
  return std::equal(kIpv4Prefix.begin(), kIpv4Prefix.end(), host.begin());
}

std::string Peer::name() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  if (isIpv4()) {
    inet_ntop(AF_INET, &host[kIpv4Prefix.size()], text.data(), text.size());
    return fmt::format("{}:{}", text.data(), port);
  }
  inet_ntop(AF_INET6, host.data(), text.data(), text.size());
  return fmt::format("[{}]:{}", text.data(), port);
}

}  // namespace polebank
