#include "protocol/osc/peer.h"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>

namespace polebank::protocol {

bool IpAddress::isIpv4() const {
  constexpr std::array<std::uint8_t, kIpv4Offset> kPrefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};
  return std::equal(kPrefix.begin(), kPrefix.end(), bytes.begin());
}

bool IpAddress::isLoopback() const {
  IpAddress ipv6Loopback;
  ipv6Loopback.bytes.back() = 1;
  return isIpv4() ? bytes[kIpv4Offset] == 127 : *this == ipv6Loopback;
}

std::string IpAddress::text() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(isIpv4() ? AF_INET : AF_INET6, &bytes[isIpv4() ? kIpv4Offset : 0], text.data(),
            text.size());
  return text.data();
}

std::string Peer::name() const {
  return host.isIpv4() ? fmt::format("{}:{}", host.text(), port)
                       : fmt::format("[{}]:{}", host.text(), port);
}

}  // namespace polebank::protocol
