#include "protocol/midi/parts.h"

#include <algorithm>
#include <exception>
#include <tuple>

#include "engine/refusal.h"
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

bool Parts::takesAllNotes(std::string_view instrument) const {
  const auto found = parts_.find(instrument);
  if (found == parts_.end()) return false;
  const Voicing& voicing = found->second.voicing();
  return voicing.notes == Voicing::Notes::kAll || voicing.arpeggio.isOn();
}

void Parts::play(const Holds& holds, const Note& struck,
                 const std::vector<std::string>& instruments) {
  for (const std::string& instrument : instruments) partFor(instrument);
  giveEachATurn([&](const std::string& name, Part& part) {
    const bool isStruck = std::ranges::count(instruments, name) > 0;
    if (isStruck || !holds.empty()) part.play(holds, isStruck ? &struck : nullptr);
  });
}

Frame Parts::nextDue(bool withEndless) const {
  Frame due = kNever;
  for (const auto& [name, part] : parts_) {
    const Arpeggiator& arpeggiator = part.arpeggiator();
    if (withEndless || !arpeggiator.hasKeys()) due = std::min(due, arpeggiator.nextDue());
  }
  return due;
}

void Parts::arpeggiate(Frame now) {
  giveEachATurn([now](const std::string&, Part& part) { part.arpeggiate(now); });
}

void Parts::giveEachATurn(const std::function<void(const std::string& name, Part&)>& turn) {
  std::exception_ptr refusal;
  for (auto& [name, part] : parts_) {
    try {
      turn(name, part);
    } catch (const Refusal&) {
      refusal = std::current_exception();
    }
  }
  if (refusal) std::rethrow_exception(refusal);
}

void Parts::express() {
  for (auto& [name, part] : parts_) part.express();
}

void Parts::edit(const NoteEdit& edit) {
  for (auto& [name, part] : parts_) part.edit(edit);
}

void Parts::stop(const NoteFilter& isMeant) {
  for (auto& [name, part] : parts_) part.stop(isMeant);
}

void Parts::voiceEnded(VoiceId id) {
  for (auto& [name, part] : parts_) part.voiceEnded(id);
}

}  // namespace polebank::protocol::midi
