#pragma once

#include <optional>
#include <string>

namespace polebank::server {

/// At least one is given. Port 0 takes one that is free, and if both are 0 they take the same.
struct Ports {
  std::optional<int> udp;
  std::optional<int> tcp;
  std::string password = {};  ///< for TCP, unless it is empty

  /// How long a port may take to come free, as when its last server is still stopping.
  double patienceSeconds = 0;

  bool operator==(const Ports&) const = default;
};

}  // namespace polebank::server
