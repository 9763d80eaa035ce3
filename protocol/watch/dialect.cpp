#include "protocol/watch/dialect.h"

#include <variant>

#include "protocol/watch/listings.h"

namespace polebank::protocol::watch {

Dialect::Dialect(Controller& controller, Host& host, const Replies& replies, Watched watched)
    : controller_(controller),
      host_(host),
      replies_(replies),
      watched_(watched),
      watchers_(controller, replies, [this] { return summaries(); }),
      taps_(controller, replies),
      notes_(controller, host,
             [this](const Message& note) { watched_.native.carryOut(note, {}); }) {}

void Dialect::carryOut(const Message& message, const Peer& sender) {
  const Request request = translate(message, controller_);
  if (sender.isNobody()) return;  // a file cannot be told anything
  std::visit([&](const auto& each) { perform(each, sender); }, request);
}

void Dialect::poll(Frame now) {
  watchers_.poll(now);
  taps_.poll(now);
}

void Dialect::forget(const Peer& peer) {
  watchers_.remove(peer);
  taps_.remove(peer);
  // Others may send /learn and hang up, as `oscsend` does.
  if (notes_.isTethered(peer)) watched_.mapping.stopLearningFor(peer);
  notes_.forget(peer);
}

std::vector<Message> Dialect::summaries() const {
  constexpr std::size_t kMostListed = 100;  // of the longest names, these still fit in a packet
  Message routes{"/patch.routes", {}};
  for (const Message& each : watched_.midi.routes().dump()) {
    if (each.address != "/midi/route" || routes.arguments.size() == 2 * kMostListed) continue;
    routes.arguments.insert(routes.arguments.end(), {each.arguments.at(0), each.arguments.at(1)});
  }
  const native::Tempo& tempo = watched_.tempo;
  return {
      {"/patch.tempo", {tempo.answer().arguments.at(0), tempo.followsMidi() ? "midi" : "internal"}},
      {"/patch.maps", watched_.mapping.mapper().listFaders(kMostListed)},
      routes};
}

void Dialect::perform(const ListUnits& /*request*/, const Peer& sender) {
  sendList("/list.units", listUnits(), sender);
}

void Dialect::perform(const ListPresets& /*request*/, const Peer& sender) {
  sendList("/list.presets", listPresets(), sender);
}

void Dialect::perform(const Tether& /*request*/, const Peer& sender) {
  notes_.tether(sender);
  replies_.send(sender, {"/done", {"/notes.tether"}});
}

void Dialect::sendList(const char* address, const std::vector<Message>& items,
                       const Peer& sender) const {
  for (const Message& item : items) replies_.send(sender, item);
  replies_.send(sender, {"/done", {address}});
}

}  // namespace polebank::protocol::watch
