#include "server/midi/midi_parser.h"

#include <utility>

namespace polebank::server {

namespace midi = protocol::midi;

std::vector<MidiMessage> MidiParser::parse(std::span<const std::uint8_t> bytes) {
  std::vector<MidiMessage> messages;
  for (const std::uint8_t byte : bytes) {
    if (midi::Event::isRealTime(byte)) {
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
  message_.clear();
  if (status == midi::kSysexStart) sysex_.push_back(status);
  if (status < midi::kSysexStart || status == midi::Event::kSongPosition)
    message_.push_back(status);
}

void MidiParser::takeData(std::uint8_t data, std::vector<MidiMessage>& messages) {
  if (!sysex_.empty() && sysex_.size() < midi::kMaxSysexBytes) sysex_.push_back(data);
  if (message_.empty()) return;
  message_.push_back(data);
  if (const std::optional<midi::Event> event = midi::Event::parse(message_)) {
    messages.emplace_back(*event);
    message_.resize(event->kind() == midi::Kind::kSystem ? 0 : 1);
  }
}

}  // namespace polebank::server
