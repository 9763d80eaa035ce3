#include "clients/panel/gate.h"

#include <algorithm>

#include "engine/refusal.h"
#include "io/socket_address.h"

namespace polebank::clients::panel {
namespace {

/// "pi.local" of "pi.local:57131", and "::1" of "[::1]:57131". Empty if the port is not a number.
std::string_view withoutPort(std::string_view host) {
  const std::size_t colon = host.rfind(':');
  if (colon != std::string_view::npos && !host.ends_with(']')) {
    if (host.find_first_not_of("0123456789", colon + 1) != std::string_view::npos) return {};
    host = host.substr(0, colon);
  }
  if (host.starts_with('[') && host.ends_with(']')) return host.substr(1, host.size() - 2);
  return host.ends_with('.') ? host.substr(0, host.size() - 1) : host;
}

/// A program that is no browser sends none. The other scheme is for a proxy in front.
bool isSameOrigin(const Request& request) {
  return request.origin.empty() || equalIgnoringCase(request.origin, "http://" + request.host) ||
         equalIgnoringCase(request.origin, "https://" + request.host);
}

}  // namespace

std::optional<Response> Gate::refuse(const Request& request) const {
  if (!isOurHost(withoutPort(request.host))) {
    return refusalWith(Status::kForbidden,
                       "The panel does not answer to that name. Use its address, or start it with "
                       "--name and the name.");
  }
  if (!isSameOrigin(request)) {
    return refusalWith(Status::kForbidden, "A page of another site may not use the panel.");
  }
  const bool isTrusted = std::ranges::find(rules_.trusted, request.client) != rules_.trusted.end();
  if (rules_.token && !isTrusted && !hasToken(request)) {
    Response refusal = refusalWith(
        Status::kUnauthorized, "Open the link that 'polectl panel' printed, or scan its QR code.");
    refusal.headers.emplace_back("www-authenticate", "Bearer");
    return refusal;
  }
  return std::nullopt;
}

/// Any port will do, since a tunnel may have changed it.
bool Gate::isOurHost(std::string_view host) const {
  if (const std::optional<protocol::IpAddress> address = io::parseIpAddress(std::string(host))) {
    return isOpenToNetwork() || address->isLoopback();
  }
  const auto isHost = [host](std::string_view name) { return equalIgnoringCase(host, name); };
  return !host.empty() && (isHost("localhost") || std::ranges::any_of(rules_.names, isHost));
}

/// It takes as long wherever the first wrong character is.
bool Gate::isToken(std::string_view prefix, std::string_view given) const {
  if (!rules_.token || given.size() != prefix.size() + rules_.token->size()) return false;
  unsigned differences = given.starts_with(prefix) ? 0 : 1;
  for (std::size_t i = 0; i < rules_.token->size(); ++i) {
    differences |= static_cast<unsigned char>(given[prefix.size() + i] ^ (*rules_.token)[i]);
  }
  return differences == 0;
}

bool Gate::cameByLink(const Request& request) const {
  return std::ranges::any_of(
      request.query, [this](const std::string& part) { return isToken(kTokenPrefix, part); });
}

bool Gate::hasToken(const Request& request) const {
  for (std::string_view rest = request.cookie; !rest.empty();) {
    const std::string_view cookie = rest.substr(0, rest.find_first_of("; "));
    if (isToken(cookiePrefix(), cookie)) return true;
    rest.remove_prefix(std::min(cookie.size() + 1, rest.size()));
  }
  return cameByLink(request) || isToken("Bearer ", request.authorization);
}

/// Browsers keep cookies by host alone, and one machine may run several panels.
std::string Gate::cookiePrefix() const {
  return fmt::format("polebank-{}=", rules_.port);
}

std::optional<std::string> Gate::cookieFor(const Request& request) const {
  constexpr int kSecondsInAYear = 365 * 24 * 3'600;
  if (!rules_.token || !cameByLink(request)) return std::nullopt;
  return fmt::format("{}{}; Path=/; Max-Age={}; HttpOnly; SameSite=Lax", cookiePrefix(),
                     *rules_.token, kSecondsInAYear);
}

}  // namespace polebank::clients::panel
