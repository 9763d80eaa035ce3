#pragma once

#include <compare>
#include <cstdint>

namespace polebank::protocol::midi {

/// One key of one keyboard.
struct Key {
  int port = 0;
  int channel = 0;
  int number = 0;
  auto operator<=>(const Key&) const = default;
};

/// A key that is down, or that a pedal holds.
struct Note {
  std::uint64_t id = 0;
  int channel = 0;
  int key = 0;
  double pitch = 0;
  double velocity = 0;
  double pressure = 0;  ///< its own, on top of its channel's
};

}  // namespace polebank::protocol::midi
