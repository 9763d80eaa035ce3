#pragma once

#include <optional>
#include <string>
#include <vector>

#include "clients/panel/http.h"

namespace polebank::clients::panel {

/// Who gets in. A page of another site can make a browser send requests here, and can even point
/// its own name at this machine, but it cannot choose the Origin and the Host that they carry.
class Gate {
 public:
  struct Rules {
    /// Needed from everyone if there is one. Without one, only loopback's addresses are ours.
    std::optional<std::string> token = {};
    std::vector<protocol::IpAddress> trusted = {};  ///< machines that need no token
    std::vector<std::string> names = {};            ///< of this machine, besides localhost
    int port = 0;
  };

  explicit Gate(Rules rules) : rules_(std::move(rules)) {}

  /// The answer, if the request is not to be served.
  [[nodiscard]] std::optional<Response> refuse(const Request& request) const;

  /// For one that came by the link: a Set-Cookie that lets its browser's next requests in.
  [[nodiscard]] std::optional<std::string> cookieFor(const Request& request) const;

  /// Whether visitors count as other machines.
  [[nodiscard]] bool isOpenToNetwork() const { return rules_.token.has_value(); }

 private:
  [[nodiscard]] bool isOurHost(std::string_view host) const;
  [[nodiscard]] bool isToken(std::string_view prefix, std::string_view given) const;
  [[nodiscard]] bool cameByLink(const Request& request) const;
  [[nodiscard]] bool hasToken(const Request& request) const;
  [[nodiscard]] std::string cookiePrefix() const;

  Rules rules_;
};

/// What the link's query begins with.
inline constexpr std::string_view kTokenPrefix = "token=";

}  // namespace polebank::clients::panel
