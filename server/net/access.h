#pragma once

#include <string>
#include <vector>

#include "protocol/osc/peer.h"

namespace polebank::server {

/// Who is heard.
class Access {
 public:
  /// Each is an address or a network such as 192.168.1.0/24. With none, everyone is heard. Throws a
  /// Refusal for one that cannot be read.
  explicit Access(const std::vector<std::string>& networks);

  /// 127.0.0.1 and ::1 always are, so that polectl works on the server's own machine.
  [[nodiscard]] bool admits(const protocol::IpAddress& address) const;

  [[nodiscard]] bool admitsAll() const { return networks_.empty(); }

 private:
  struct Network {
    protocol::IpAddress address;
    std::size_t bits;
  };
  static Network parse(const std::string& text);

  std::vector<Network> networks_;
};

}  // namespace polebank::server
