// How MIDI is spelt in OSC: the messages under /midi, their MIDI arguments, and sources of maps.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/midi/midi_event.h"

namespace polebank::protocol::midi {

struct Verb {
  std::string_view name;
  std::string_view usage;
};

/// The messages that `Receiver::carryOut` takes. The first is /midi itself.
const std::vector<Verb>& verbs();

/// Throws a Refusal unless `address` is one that MIDI can send, such as /midi/1/cc/74.
void checkSource(const std::string& address);

/// The events in a message's OSC MIDI arguments, or in the three numbers of a /midi. For system
/// exclusive it gives the status alone. Throws a Refusal.
std::vector<Event> eventsIn(const Message& message);

/// The system exclusive message that it spells as numbers, as hexadecimal text or as a blob, if it
/// does. Throws a Refusal.
std::optional<std::vector<std::uint8_t>> sysexIn(const Message& message);
Message sysexMessage(std::span<const std::uint8_t> bytes);

/// An event of a MIDI file, marked so that it is still known as one after it has crossed a network.
Message songMessage(Event event);
bool isFromSong(const Message& message);

}  // namespace polebank::protocol::midi
