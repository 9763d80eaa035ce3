#include "server/net/access.h"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>

#include "engine/refusal.h"
#include "io/socket_address.h"

namespace polebank::server {

Access::Access(const std::vector<std::string>& networks) {
  if (networks.empty()) return;
  networks_ = {parse("127.0.0.1"), parse("::1")};
  for (const std::string& text : networks) networks_.push_back(parse(text));
}

Access::Network Access::parse(const std::string& text) {
  const std::string host = text.substr(0, text.find('/'));
  in_addr v4{};
  in6_addr v6{};
  const bool isIpv4 = inet_pton(AF_INET, host.c_str(), &v4) == 1;
  bool isValid = isIpv4 || inet_pton(AF_INET6, host.c_str(), &v6) == 1;

  const std::size_t most = isIpv4 ? 32 : 128;
  std::size_t bits = most;
  if (host != text) {
    const char* const end = text.data() + text.size();
    const auto read = std::from_chars(text.data() + host.size() + 1, end, bits);
    isValid = isValid && read.ec == std::errc{} && read.ptr == end && bits <= most;
  }
  if (!isValid) {
    throw Refusal("--allow takes an address or a network such as 192.168.1.0/24, not {}",
                  quote(text));
  }
  return {isIpv4 ? io::toIpAddress(v4) : io::toIpAddress(v6), bits + 128 - most};
}

bool Access::admits(const protocol::IpAddress& address) const {
  const auto contains = [&](const Network& network) {
    for (std::size_t bit = 0; bit < network.bits; ++bit) {
      const unsigned difference = address.bytes.at(bit / 8) ^ network.address.bytes.at(bit / 8);
      if ((difference & (0x80U >> bit % 8)) != 0) return false;
    }
    return true;
  };
  return admitsAll() || std::ranges::any_of(networks_, contains);
}

}  // namespace polebank::server
