#include "protocol/midi/parts.h"

#include <tuple>

#include "protocol/native/presets.h"

namespace polebank::protocol::midi {

Part& Parts::partFor(const std::string& instrument) {
  return parts_.try_emplace(instrument, controller_, channels_, instrument).first->second;
}

void Parts::setVoicing(Arguments& arguments) {
  const std::string& name = arguments.text("INSTRUMENT");
  Arguments pairs = arguments;
  std::ignore = Voicing{}.with(pairs);  // before a preset is built for it
  Part& part = partFor(provideInstrument(controller_, name).name);
  part.setVoicing(part.voicing().with(arguments));
}

std::vector<Message> Parts::dump() const {
  std::vector<Message> messages;
  for (const auto& [name, part] : parts_) {
    if (part.voicing() == Voicing{} || controller_.patch().findInstrument(name) == nullptr) {
      continue;
    }
    Message& message =
        messages.emplace_back(Message{"/midi/voicing", part.voicing().toArguments()});
    message.arguments.insert(message.arguments.begin(), "/" + name);
  }
  return messages;
}

void Parts::noteOn(const Note& note, const std::vector<std::string>& instruments) {
  for (const std::string& instrument : instruments) partFor(instrument).noteOn(note);
}

void Parts::notesOff(const std::set<std::uint64_t>& ids) {
  if (ids.empty()) return;
  for (auto& [name, part] : parts_) {
    part.notesOff([&](std::uint64_t id) { return ids.contains(id); });
  }
}

void Parts::express() {
  for (auto& [name, part] : parts_) part.express();
}

void Parts::press(ChannelSet channels, std::optional<int> key, double pressure) {
  for (auto& [name, part] : parts_) part.press(channels, key, pressure);
}

void Parts::stop(ChannelSet channels) {
  for (auto& [name, part] : parts_) part.stop(channels);
}

void Parts::voiceEnded(VoiceId id) {
  for (auto& [name, part] : parts_) part.voiceEnded(id);
}

}  // namespace polebank::protocol::midi
