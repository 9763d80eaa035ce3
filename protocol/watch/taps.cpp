#include "protocol/watch/taps.h"

#include <algorithm>

#include "engine/refusal.h"

namespace polebank::protocol::watch {

void Taps::add(const Peer& client, const StartTap& request) {
  auto entry = std::ranges::find_if(entries_, [&](const Entry& each) {
    return each.client == client && each.request == request;
  });
  if (entry == entries_.end()) {
    if (entries_.size() == kMaxTaps) throw Refusal("the limit of {} taps is reached", kMaxTaps);
    const auto make = request.isOfFilter ? tapFilter : tapSignal;
    entry = entries_.insert(entry, {client, request, make(controller_, request.path)});
  }
  entry->lease.renew(client, controller_.frame(), controller_.format());
  entry->tap->forgetWhatWasTold();
  tell(*entry);
}

template <class Predicate>
void Taps::removeIf(Predicate goes) {
  for (const Entry& entry : entries_) {
    if (goes(entry)) entry.tap->remove();
  }
  std::erase_if(entries_, goes);
}

void Taps::remove(const Peer& client, const std::optional<std::string>& path) {
  removeIf([&](const Entry& each) {
    return each.client == client && (!path || each.request.path == *path);
  });
}

void Taps::poll(Frame now) {
  removeIf([now](const Entry& each) { return each.lease.isOver(now); });
  for (const Entry& entry : entries_) tell(entry);
}

void Taps::tell(const Entry& entry) const {
  std::vector<Message> news;
  entry.tap->collect(news);
  for (const Message& message : news) replies_.send(entry.client, message);
}

}  // namespace polebank::protocol::watch
