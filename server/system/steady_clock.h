#pragma once

#include <chrono>
#include <ctime>

namespace polebank::server {

/// Seconds on a clock that never steps.
inline double steadySeconds() noexcept {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The processor time that the calling thread has had.
inline double threadSeconds() noexcept {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

}  // namespace polebank::server
