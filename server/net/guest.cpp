#include "server/net/guest.h"

#include <arpa/inet.h>

#include <string>

#include "io/socket_address.h"

namespace polebank::server {

std::optional<protocol::IpAddress> guestIn(std::string_view packet) {
  constexpr std::string_view kHead{"/guest\0\0,s\0\0", 12};
  if (!packet.starts_with(kHead)) return std::nullopt;
  const std::string text(packet.substr(kHead.size()));
  protocol::IpAddress address;
  if (in_addr v4{}; inet_pton(AF_INET, text.c_str(), &v4) == 1) address = io::toIpAddress(v4);
  if (in6_addr v6{}; inet_pton(AF_INET6, text.c_str(), &v6) == 1) address = io::toIpAddress(v6);
  return address.isLoopback() ? protocol::IpAddress{} : address;
}

}  // namespace polebank::server
