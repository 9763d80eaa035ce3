#include "server/net/guest.h"

#include <string>

#include "io/socket_address.h"

namespace polebank::server {

std::optional<protocol::IpAddress> guestIn(std::string_view packet) {
  constexpr std::string_view kHead{"/guest\0\0,s\0\0", 12};
  if (!packet.starts_with(kHead)) return std::nullopt;
  const protocol::IpAddress address =
      io::parseIpAddress(std::string(packet.substr(kHead.size()))).value_or(protocol::IpAddress{});
  return address.isLoopback() ? protocol::IpAddress{} : address;
}

}  // namespace polebank::server
