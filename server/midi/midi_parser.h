#pragma once

#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "protocol/midi/midi_event.h"

namespace polebank::server {

/// From F0 on. It lacks its F7 if it was cut short, or is past the limit.
using Sysex = std::vector<std::uint8_t>;

/// What a port holds is to be let go, since note-offs may be missing.
struct LostTrack {
  bool operator==(const LostTrack&) const = default;
};

using MidiMessage = std::variant<protocol::midi::Event, Sysex, LostTrack>;

/// Finds the messages in the bytes of one port. A packet may hold several, and a system exclusive
/// message may go on from one packet to the next. Active sensing and time code are passed over.
class MidiParser {
 public:
  /// Only system exclusive goes on. Any other message that is unfinished was cut short.
  void beginPacket() { message_.clear(); }

  std::vector<MidiMessage> parse(std::span<const std::uint8_t> bytes);

 private:
  void takeStatus(std::uint8_t status, std::vector<MidiMessage>& messages);
  void takeData(std::uint8_t data, std::vector<MidiMessage>& messages);

  std::vector<std::uint8_t> message_;  ///< so far; a channel's status runs on
  Sysex sysex_;
};

}  // namespace polebank::server
