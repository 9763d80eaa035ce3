#include "server/live/late_notes.h"

#include <fmt/format.h>

#include <algorithm>

#include "protocol/midi/messages.h"
#include "protocol/pole/line.h"
#include "protocol/scsynth/command_names.h"

namespace polebank::server {
namespace {

using protocol::Message;

constexpr double kRounding = 1e-6;

/// The start or the release of a note, in any dialect.
struct NoteEdge {
  std::string note;  ///< the same for both
  bool isStart;
};

std::optional<NoteEdge> edgeOf(const Message& message) {
  const auto& arguments = message.arguments;
  const auto word = [&](std::size_t index) { return protocol::formatArgument(arguments[index]); };
  if (protocol::isNote(message) && arguments.size() >= 3) {
    return NoteEdge{word(0) + " " + word(1), protocol::numberIn(arguments[2]) != 0.0};
  }
  if (protocol::scsynth::startsSynth(message) && arguments.size() >= 2)
    return NoteEdge{word(1), true};
  if (protocol::scsynth::mayEndSynth(message) && !arguments.empty())
    return NoteEdge{word(0), false};

  using protocol::midi::Kind;
  const std::vector<protocol::midi::Event> events = protocol::midi::eventsIn(message);
  if (events.size() != 1) return std::nullopt;
  const protocol::midi::Event event = events.front();
  if (event.kind() != Kind::kNoteOn && event.kind() != Kind::kNoteOff) return std::nullopt;
  return NoteEdge{fmt::format("{}:{}", event.channel(), event.first),
                  event.kind() == Kind::kNoteOn && event.second > 0};
}

}  // namespace

void LateNotes::schedule(Scheduler::Entry entry, protocol::Timetag earliest) {
  protocol::Timetag& time = entry.timed.time;
  const double lateness = earliest.secondsAfter(time);
  const std::optional<NoteEdge> edge =
      lateness > 0 || !notes_.isEmpty() ? edgeOf(entry.timed.message) : std::nullopt;
  if (!edge) {
    scheduler_.add(std::move(entry));
    return;
  }
  const std::pair key(entry.sender, edge->note);
  Note* const note = notes_.find(key);
  if (!edge->isStart) {
    if (note != nullptr && !note->release) {
      time = time.plus(note->lateness);
      note->release = entry;
    }
    scheduler_.add(std::move(entry));
    return;
  }

  // The release of the key's last note must not be put off past this one, which it would end.
  if (note != nullptr && note->release) {
    const double overtaking = note->release->timed.time.secondsAfter(time);
    if (overtaking > 0 && overtaking <= note->lateness + kRounding)
      scheduler_.move(*note->release, time);
  }
  if (lateness > 0) {
    notes_.add(key, {lateness, std::nullopt});
  } else {
    notes_.erase(key);
  }
  scheduler_.add(std::move(entry));
}

}  // namespace polebank::server
