#include "server/live/subscribers.h"

#include "engine/refusal.h"

namespace polebank {

void Subscribers::add(const Peer& listener, const Peer& sender) {
  if (senders_.size() == kMaxSubscribers && !senders_.contains(listener)) {
    throw Refusal("the limit of {} subscribers is reached", kMaxSubscribers);
  }
  senders_[listener] = sender;
}

void Subscribers::noteChange(const std::string& path, const std::optional<Peer>& author) {
  if (!senders_.empty()) changes_[path] = author;
}

void Subscribers::publish(const Patch& patch, Frame now, const SendMessage& send) {
  std::erase_if(changes_, [&](const auto& change) {
    const auto& [path, author] = change;
    Ramp ramp;
    try {
      ramp = patch.settable(Path(path)).value();
    } catch (const Refusal&) {
      return true;  // its node has been freed
    }
    if (now < ramp.start()) return false;
    for (const auto& [listener, sender] : senders_) {
      if (sender != author) send(listener, {path, {static_cast<float>(ramp.at(now))}});
    }
    return now >= ramp.end();
  });
}

}  // namespace polebank
