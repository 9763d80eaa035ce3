#pragma once

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <string_view>

#include "server/system/log.h"

namespace polebank::server {

/// For the commands that have no log, unless they stand in for scsynth.
inline void printWarning(std::string_view text) {
  if (logsAsScsynth()) {
    spdlog::warn("{}", text);
  } else {
    fmt::print(stderr, "polebank: warning: {}\n", text);
  }
}

}  // namespace polebank::server
