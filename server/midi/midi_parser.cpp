#include "server/midi/midi_parser.h"

#include <utility>

namespace polebank::server {

namespace midi = protocol::midi;

std::vector<MidiMessage> MidiParser::parse(std::span<const std::uint8_t> bytes) {
  std::vector<MidiMessage> messages;
  for (const std::uint8_t byte : bytes) {
    if (byte == midi::Event::kReset) {
      messages.emplace_back(midi::Event{byte});
    } else if (byte < 0x80) {
      takeData(byte, messages);
    } else if (byte <= midi::kSysexEnd) {  // those above may come in the middle of anything
      takeStatus(byte, messages);
    }
  }
  return messages;
}

void MidiParser::takeStatus(std::uint8_t status, std::vector<MidiMessage>& messages) {
  if (!sysex_.empty()) {
    if (status == midi::kSysexEnd && sysex_.size() < midi::kMaxSysexBytes) sysex_.push_back(status);
    messages.emplace_back(std::exchange(sysex_, {}));
  }
  channelMessage_.clear();
  if (status == midi::kSysexStart) sysex_.push_back(status);
  if (status < midi::kSysexStart) channelMessage_.push_back(status);
}

void MidiParser::takeData(std::uint8_t data, std::vector<MidiMessage>& messages) {
  if (!sysex_.empty() && sysex_.size() < midi::kMaxSysexBytes) sysex_.push_back(data);
  if (channelMessage_.empty()) return;
  channelMessage_.push_back(data);
  if (const std::optional<midi::Event> event = midi::Event::parse(channelMessage_)) {
    messages.emplace_back(*event);
    channelMessage_.resize(1);
  }
}

}  // namespace polebank::server
