#pragma once

#include <fmt/format.h>

#include <string_view>

namespace polebank::server {

/// For the commands that have no log.
inline void printWarning(std::string_view text) {
  fmt::print(stderr, "polebank: warning: {}\n", text);
}

}  // namespace polebank::server
