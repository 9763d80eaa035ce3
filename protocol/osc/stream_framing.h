// OSC over a byte stream: each packet after its length (OSC 1.0), or between SLIP's marks (1.1).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace polebank::protocol {

/// One connection's framing, which it learns from the first byte: a length begins with a zero.
class StreamFraming {
 public:
  void append(std::string_view bytes);

  /// The next whole packet, if there is one. Throws a Refusal if the stream is not OSC or a packet
  /// is too large, after which nothing more of it can be trusted.
  std::optional<std::string> next();

  /// A packet as this stream's other end expects it.
  [[nodiscard]] std::string frame(std::string_view packet) const;

 private:
  enum class Kind : std::uint8_t { kUnknown, kLengths, kSlip };

  std::optional<std::string> nextByLength();
  std::optional<std::string> nextBySlip();

  Kind kind_ = Kind::kUnknown;
  std::string buffer_;
  std::size_t taken_ = 0;  ///< of `buffer_`
  std::string packet_;     ///< SLIP's, so far
  bool isEscaped_ = false;
};

}  // namespace polebank::protocol
