#include "protocol/osc/stream_framing.h"

#include <utility>

#include "engine/refusal.h"
#include "protocol/osc/packet.h"

namespace polebank::protocol {
namespace {

constexpr char kEnd = '\xc0';
constexpr char kEscape = '\xdb';
constexpr char kEscapedEnd = '\xdc';
constexpr char kEscapedEscape = '\xdd';
constexpr std::size_t kLengthBytes = 4;

void checkSize(std::size_t size) {
  if (size > kMaxPacketBytes) {
    throw Refusal("a packet is larger than the limit of {} bytes", kMaxPacketBytes);
  }
}

}  // namespace

void StreamFraming::append(std::string_view bytes) {
  buffer_.erase(0, std::exchange(taken_, 0));
  buffer_ += bytes;
}

std::optional<std::string> StreamFraming::next() {
  if (kind_ == Kind::kUnknown && !buffer_.empty()) {
    const char first = buffer_[0];
    // This is also what keeps a web page from talking to the server: HTTP begins with a letter.
    if (first != '\0' && first != kEnd && first != '/' && first != '#') {
      throw Refusal("the stream begins with neither an OSC packet's length nor SLIP");
    }
    kind_ = first == '\0' ? Kind::kLengths : Kind::kSlip;
  }
  return kind_ == Kind::kSlip ? nextBySlip() : nextByLength();
}

std::optional<std::string> StreamFraming::nextByLength() {
  while (buffer_.size() - taken_ >= kLengthBytes) {
    std::size_t size = 0;
    for (std::size_t i = 0; i < kLengthBytes; ++i) {
      size = size << 8U | static_cast<unsigned char>(buffer_[taken_ + i]);
    }
    checkSize(size);
    if (buffer_.size() - taken_ < kLengthBytes + size) break;
    taken_ += kLengthBytes + size;
    if (size > 0) return buffer_.substr(taken_ - size, size);
  }
  return std::nullopt;
}

std::optional<std::string> StreamFraming::nextBySlip() {
  while (taken_ < buffer_.size()) {
    const char byte = buffer_[taken_++];
    const bool wasEscaped = std::exchange(isEscaped_, byte == kEscape);
    if (byte == kEnd) {
      if (!packet_.empty()) return std::exchange(packet_, {});
    } else if (wasEscaped && (byte == kEscapedEnd || byte == kEscapedEscape)) {
      packet_ += byte == kEscapedEnd ? kEnd : kEscape;
    } else if (byte != kEscape) {
      packet_ += byte;
    }
    checkSize(packet_.size());
  }
  return std::nullopt;
}

std::string StreamFraming::frame(std::string_view packet) const {
  std::string bytes;
  if (kind_ != Kind::kSlip) {
    for (std::size_t i = kLengthBytes; i-- > 0;) {
      bytes += static_cast<char>(packet.size() >> (8 * i));
    }
    return bytes.append(packet);
  }
  bytes += kEnd;
  for (const char byte : packet) {
    if (byte == kEnd || byte == kEscape) {
      bytes += {kEscape, byte == kEnd ? kEscapedEnd : kEscapedEscape};
    } else {
      bytes += byte;
    }
  }
  return bytes + kEnd;
}

}  // namespace polebank::protocol
