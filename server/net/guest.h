// /guest ADDRESS: a program on this machine says that it speaks for another machine, as the panel
// does for a phone. Its connection then has that address, so every rule for other machines holds.
#pragma once

#include <optional>
#include <string_view>

#include "protocol/osc/peer.h"

namespace polebank::server {

/// The address, if `packet` is a /guest. It is never one of loopback: such an address, or one that
/// cannot be read, gives the unspecified address.
std::optional<protocol::IpAddress> guestIn(std::string_view packet);

}  // namespace polebank::server
