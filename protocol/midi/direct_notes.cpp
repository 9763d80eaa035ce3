#include "protocol/midi/direct_notes.h"

#include <algorithm>
#include <optional>

#include "engine/control/checks.h"
#include "engine/limits.h"

namespace polebank::protocol::midi {

bool DirectNotes::play(const command::Note& command) {
  const Path path(command.instrument);
  const bool isRelease = command.velocity == 0;
  const bool isOurs = isRelease ? !entries_.empty() : parts_.takesAllNotes(path.instrument);
  if (!isOurs || !path.node.empty()) return false;

  checkWithin("the key", command.key, limits::kMinKey, limits::kMaxKey);
  checkWithin("the velocity", command.velocity, 0, 1);
  const Frame length =
      checkDuration("the note's length", command.seconds.value_or(0), controller_.format());
  const std::string name(path.instrument);
  const auto key = static_cast<float>(command.key);
  if (isRelease) {
    parts_.play(
        take([&](const Entry& each) { return each.key == key && each.instrument == name; }));
    return false;  // the engine may have one too, from before the voicing was set
  }
  if (controller_.patch().findInstrument(name) == nullptr) return false;
  const std::optional<double> pitch = tuner_.pitchBetweenKeys(command.key);
  if (!pitch) return true;

  // A client need never release its drums, so the oldest goes once no voice can be left for it.
  Holds holds;
  if (std::ssize(entries_) == limits::kMaxVoices) {
    holds = take([oldest = entries_.front().id](const Entry& each) { return each.id == oldest; });
  }
  const Note note{parts_.newNoteId(), Note::kNoChannel, 0, *pitch, command.velocity};
  const Frame end = command.seconds ? controller_.frame() + std::max<Frame>(length, 1) : kNever;
  entries_.push_back({note.id, name, key, end});
  parts_.play(holds, note, {name});
  return true;
}

Frame DirectNotes::nextDue() const {
  return entries_.empty() ? kNever : std::ranges::min_element(entries_, {}, &Entry::end)->end;
}

Holds DirectNotes::takeDue(Frame now) {
  return take([now](const Entry& each) { return each.end <= now; });
}

Holds DirectNotes::take(const std::function<bool(const Entry&)>& ends) {
  Holds holds;
  for (const Entry& each : entries_) {
    if (ends(each)) holds[each.id] = Hold::kNothing;
  }
  std::erase_if(entries_, ends);
  return holds;
}

}  // namespace polebank::protocol::midi
