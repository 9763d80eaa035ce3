#pragma once

#include <chrono>

namespace polebank::server {

/// Seconds on a clock that never steps.
inline double steadySeconds() noexcept {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace polebank::server
