// OSC 1.0 packets. liblo encodes and decodes each message. Bundles are walked here, and each
// message is checked and tidied first, because liblo trusts lengths that it should not and rejects
// forms that real clients send.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/osc/message.h"
#include "protocol/osc/timetag.h"

namespace polebank::protocol {

inline constexpr int kDefaultPort = 57'130;
inline constexpr std::size_t kMaxPacketBytes = 65'507;  // the most that UDP carries
inline constexpr int kMaxBundleDepth = 16;

struct TimedMessage {
  Timetag time;
  Message message;
};

/// The messages of a packet, in order. Throws a Refusal if any part of it is malformed.
std::vector<TimedMessage> decodePacket(std::string_view packet);

std::string encodeMessage(const Message& message);

/// `elements` are encoded messages or bundles.
std::string encodeBundle(Timetag time, std::span<const std::string> elements);

}  // namespace polebank::protocol
