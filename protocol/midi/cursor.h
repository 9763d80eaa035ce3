#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "engine/refusal.h"

namespace polebank::protocol::midi {

/// Reads forwards through part of a MIDI file, and refuses to pass its end.
class Cursor {
 public:
  Cursor(std::string_view file, std::size_t first, std::size_t end)
      : file_(file), position_(first), end_(end) {}

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::size_t left() const { return end_ - position_; }

  [[noreturn]] static void refuse(std::size_t offset, std::string_view cause) {
    throw Refusal("byte {}: {}", offset, cause);
  }

  std::string_view take(std::size_t count, std::string_view what) {
    if (count > left()) {
      refuse(end_, fmt::format("the {} ends in the middle of {}",
                               end_ == file_.size() ? "file" : "chunk", what));
    }
    position_ += count;
    return file_.substr(position_ - count, count);
  }

  std::uint32_t number(std::size_t bytes, std::string_view what) {
    std::uint32_t value = 0;
    for (const char each : take(bytes, what)) value = value << 8U | static_cast<std::uint8_t>(each);
    return value;
  }

  std::uint8_t byte(std::string_view what) { return static_cast<std::uint8_t>(number(1, what)); }

  /// Seven bits a byte, with the top bit set on all but the last.
  std::uint32_t variable(std::string_view what) {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const std::uint8_t each = byte(what);
      value = value << 7U | (each & 0x7fU);
      if (each < 0x80) return value;
    }
    refuse(position_ - 4, fmt::format("{} is longer than four bytes", what));
  }

  /// The next `count` bytes, or as many as there are.
  Cursor part(std::size_t count) {
    const std::size_t first = position_;
    position_ += std::min(count, left());
    return {file_, first, position_};
  }

 private:
  std::string_view file_;
  std::size_t position_;
  std::size_t end_;
};

}  // namespace polebank::protocol::midi
