#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>

namespace polebank::protocol {

/// OSC's time: seconds since 1900, in 32.32 fixed point. It wraps in 2036, so timetags are compared
/// only by their difference, which stays right across the wrap.
struct Timetag {
  static constexpr std::uint64_t kImmediately = 1;
  static constexpr double kUnitsPerSecond = 0x1p32;

  std::uint64_t bits = kImmediately;

  static Timetag of(std::chrono::system_clock::time_point time) {
    constexpr std::uint64_t kSecondsBefore1970 = 2'208'988'800;
    const auto whole = std::chrono::floor<std::chrono::seconds>(time);
    const auto seconds = static_cast<std::uint64_t>(whole.time_since_epoch().count());
    return Timetag{(seconds + kSecondsBefore1970) << 32U}.plus(
        std::chrono::duration<double>(time - whole).count());
  }

  /// Some senders write 0 for "now".
  [[nodiscard]] bool isImmediate() const { return bits <= kImmediately; }

  [[nodiscard]] Timetag plus(double seconds) const {
    return {bits + static_cast<std::uint64_t>(std::llround(seconds * kUnitsPerSecond))};
  }

  [[nodiscard]] double secondsAfter(Timetag earlier) const {
    return static_cast<double>(static_cast<std::int64_t>(bits - earlier.bits)) / kUnitsPerSecond;
  }

  bool operator==(const Timetag&) const = default;
};

}  // namespace polebank::protocol
