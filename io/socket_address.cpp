#include "io/socket_address.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <cerrno>
#include <cstring>
#include <memory>
#include <system_error>

#include "engine/refusal.h"

namespace polebank::io {
namespace {

template <class Specific>
Specific narrow(const SocketAddress& address) {
  Specific specific{};
  std::memcpy(&specific, &address.storage, sizeof specific);
  return specific;
}

SocketAddress widen(const void* specific, socklen_t length) {
  SocketAddress address{.length = length};
  std::memcpy(&address.storage, specific, length);
  return address;
}

}  // namespace

protocol::IpAddress toIpAddress(const in_addr& address) {
  protocol::IpAddress result;
  result.bytes[protocol::IpAddress::kIpv4Offset - 2] =
      result.bytes[protocol::IpAddress::kIpv4Offset - 1] = 0xff;
  std::memcpy(&result.bytes[protocol::IpAddress::kIpv4Offset], &address, sizeof address);
  return result;
}

protocol::IpAddress toIpAddress(const in6_addr& address) {
  protocol::IpAddress result;
  std::memcpy(result.bytes.data(), &address, sizeof address);
  return result;
}

std::optional<protocol::IpAddress> parseIpAddress(const std::string& text) {
  if (in_addr v4{}; inet_pton(AF_INET, text.c_str(), &v4) == 1) return toIpAddress(v4);
  if (in6_addr v6{}; inet_pton(AF_INET6, text.c_str(), &v6) == 1) return toIpAddress(v6);
  return std::nullopt;
}

bool isUnspecified(const protocol::IpAddress& address) {
  return address == protocol::IpAddress{} || address == toIpAddress(in_addr{});
}

std::vector<NetworkAddress> networkAddresses(const protocol::IpAddress& bound) {
  std::vector<NetworkAddress> addresses;
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) return addresses;
  const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> owner(list, freeifaddrs);
  for (const ifaddrs* each = list; each != nullptr; each = each->ifa_next) {
    const int family = each->ifa_addr != nullptr ? each->ifa_addr->sa_family : AF_UNSPEC;
    if ((each->ifa_flags & IFF_UP) == 0 || (family != AF_INET && family != AF_INET6)) continue;
    const protocol::Peer own =
        widen(each->ifa_addr, family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6))
            .peer();
    const bool isCovered =
        isUnspecified(bound) ? own.host.isIpv4() || !bound.isIpv4() : own.host == bound;
    if (isCovered && !own.host.isLoopback() && own.scope == 0) {
      addresses.push_back({own.host, static_cast<int>(if_nametoindex(each->ifa_name))});
    }
  }
  return addresses;
}

SocketAddress SocketAddress::of(const protocol::Peer& peer, int family) {
  if (family == AF_INET) {
    sockaddr_in v4{};
    v4.sin_family = AF_INET;
    v4.sin_port = htons(peer.port);
    std::memcpy(&v4.sin_addr, &peer.host.bytes[protocol::IpAddress::kIpv4Offset],
                sizeof v4.sin_addr);
    return widen(&v4, sizeof v4);
  }
  sockaddr_in6 v6{};
  v6.sin6_family = AF_INET6;
  v6.sin6_port = htons(peer.port);
  v6.sin6_scope_id = peer.scope;
  std::memcpy(&v6.sin6_addr, peer.host.bytes.data(), sizeof v6.sin6_addr);
  return widen(&v6, sizeof v6);
}

SocketAddress SocketAddress::resolve(const std::string& host, int port) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    throw Refusal("cannot find the host {}: {}", quote(host), gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  // A name such as localhost has both kinds of address, and most OSC clients know only IPv4.
  while (found->ai_family != AF_INET && found->ai_next != nullptr) found = found->ai_next;
  return widen(found->ai_addr, found->ai_addrlen);
}

protocol::Peer SocketAddress::peer() const {
  protocol::Peer peer;
  if (family() == AF_INET) {
    const auto v4 = narrow<sockaddr_in>(*this);
    peer.host = toIpAddress(v4.sin_addr);
    peer.port = ntohs(v4.sin_port);
  } else {
    const auto v6 = narrow<sockaddr_in6>(*this);
    peer.host = toIpAddress(v6.sin6_addr);
    peer.port = ntohs(v6.sin6_port);
    peer.scope = v6.sin6_scope_id;
  }
  return peer;
}

Descriptor bindSocket(SocketAddress address, int type) {
  Descriptor bound(socket(address.family(), type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (bound.get() < 0) throw std::system_error(errno, std::generic_category());
  if (address.family() == AF_INET6) bound.setOption(IPPROTO_IPV6, IPV6_V6ONLY, 0);
  // A restart must not wait for the last run's connections to time out. For UDP the same option
  // would let two servers share a port.
  if (type == SOCK_STREAM) bound.setOption(SOL_SOCKET, SO_REUSEADDR, 1);
  if (bind(bound.get(), address.get(), address.length) != 0 ||
      (type == SOCK_STREAM && listen(bound.get(), SOMAXCONN) != 0)) {
    throw std::system_error(errno, std::generic_category());
  }
  return bound;
}

protocol::Peer boundAddress(const Descriptor& socket) {
  SocketAddress address;
  getsockname(socket.get(), address.get(), &address.length);
  return address.peer();
}

}  // namespace polebank::io
