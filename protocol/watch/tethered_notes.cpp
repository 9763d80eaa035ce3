#include "protocol/watch/tethered_notes.h"

#include <algorithm>
#include <variant>

#include "engine/refusal.h"

namespace polebank::protocol::watch {

void TetheredNotes::tether(const Peer& client) {
  if (client.connection == 0) throw Refusal("notes can be tethered only to a connection over TCP");
  clients_.try_emplace(client);
}

void TetheredNotes::noteCommand(const Command& command, const Peer& sender) {
  if (clients_.empty()) return;
  if (std::holds_alternative<command::Panic>(command)) {
    for (auto& [client, holds] : clients_) holds.clear();
  }
  const auto* note = std::get_if<command::Note>(&command);
  if (note == nullptr) return;
  if (note->velocity > 0) {
    const auto found = clients_.find(sender);
    if (found != clients_.end()) hold(found->second, *note);
    return;
  }
  // A release ends every note of its key that has begun, whoever played it.
  for (auto& [client, holds] : clients_) {
    const auto found = holds.find({note->instrument, note->key});
    if (found != holds.end() && found->second.start <= controller_.frame()) holds.erase(found);
  }
}

void TetheredNotes::hold(Holds& holds, const command::Note& note) {
  const Frame now = controller_.frame();
  const Frame end = note.seconds ? now + controller_.format().frames(*note.seconds) : kNever;
  Hold& held = holds[{note.instrument, note.key}];
  held = {std::max(held.start, now), std::max(held.end, end)};
  if (holds.size() <= kMaxKeys) return;
  std::erase_if(holds, [now](const auto& each) { return each.second.end <= now; });
  if (holds.size() <= kMaxKeys) return;
  const auto lowest = holds.extract(holds.begin());
  letGo(lowest.key(), lowest.mapped());
}

void TetheredNotes::release(const Peer& client) {
  const auto found = clients_.find(client);
  if (found == clients_.end()) throw Refusal("send /notes.tether before the notes");
  host_.dropScheduled([&client](const Message& message, const Peer& sender) {
    return sender == client && isNote(message);
  });
  for (const auto& [key, held] : std::exchange(found->second, {})) {
    if (held.end > controller_.frame() && !isHeld(key)) letGo(key, held);
  }
}

void TetheredNotes::forget(const Peer& client) {
  if (!isTethered(client)) return;
  release(client);
  clients_.erase(client);
}

/// By a client that will release it in its turn.
bool TetheredNotes::isHeld(const Key& key) const {
  return std::ranges::any_of(clients_, [&key](const auto& client) {
    const auto found = client.second.find(key);
    return found != client.second.end() && found->second.end == kNever;
  });
}

/// A timed note may have been handed to the engine ahead of its frame, and must begin first.
void TetheredNotes::letGo(const Key& key, Hold hold) {
  if (controller_.patch().findInstrument(key.first.substr(1)) == nullptr) return;
  const Frame before = controller_.frame();
  controller_.seek(std::max(before, hold.start));
  play_({"/note", {key.first, key.second, 0.0}});
  controller_.seek(before);
}

}  // namespace polebank::protocol::watch
