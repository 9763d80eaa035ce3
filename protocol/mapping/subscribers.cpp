#include "protocol/mapping/subscribers.h"

#include <algorithm>
#include <vector>

#include "engine/refusal.h"
#include "protocol/mapping/faders.h"

namespace polebank::protocol {
namespace {

/// Many programs share this machine, but another machine is one controller, whatever its port.
bool isSameClient(const Peer& a, const Peer& b) {
  return a == b || (!a.isNobody() && a.host == b.host && !a.host.isLoopback());
}

}  // namespace

void Subscribers::add(const Peer& listener, const Peer& sender, const Instrument* instrument,
                      Frame now) {
  if (listeners_.size() == kMaxSubscribers && !listeners_.contains(listener)) {
    throw Refusal("the limit of {} subscribers is reached", kMaxSubscribers);
  }
  listeners_[listener].sender = sender;
  for (const Message& message : mapper_.feedback(mapper_.mappedPaths(), now)) {
    replies_.send(listener, message);
  }
  if (instrument == nullptr) return;
  listeners_[listener].instruments.insert(instrument->name);
  for (const InputPort input : fadersOf(*instrument)) sendFader(listener, input, now);
}

void Subscribers::noteChange(InputPort input, const Peer& author) {
  if (!listeners_.empty()) changes_[shortestPath(input)] = author;
}

void Subscribers::sendFader(const Peer& listener, InputPort input, Frame now) {
  const double position = usualSpan(input).positionOf(input.value().at(now));
  replies_.send(listener,
                {std::string(kFaderPrefix) + shortestPath(input), {static_cast<float>(position)}});
}

/// Returns whether that was the last word on it.
bool Subscribers::tell(const std::string& path, const Peer& author, Frame now, Told& told) {
  // Looked up first, since a refusal would go searching for a near name.
  if (patch_.findNode(path) == nullptr) return true;
  InputPort input{};
  try {
    input = patch_.settable(Path(path));
  } catch (const Refusal&) {
    return true;  // its node has been made again, of another type
  }
  const Ramp& ramp = input.value();
  if (now < ramp.start()) return false;
  for (const auto& [peer, listener] : listeners_) {
    if (isSameClient(listener.sender, author)) continue;
    replies_.send(peer, {path, {static_cast<float>(ramp.at(now))}});
    if (listener.instruments.contains(input.node->instrument->name)) sendFader(peer, input, now);
    told[peer].push_back(path);
  }
  return now >= ramp.end();
}

/// If there is too much to tell, it goes on next time from where it stopped.
void Subscribers::publish(Frame now) {
  if (listeners_.empty()) {
    changes_.clear();
    return;
  }
  Told told;
  auto change = changes_.upper_bound(lastTold_);
  for (auto left = std::min(changes_.size(), kMostToldAtOnce / listeners_.size()); left > 0;
       --left) {
    if (change == changes_.end()) change = changes_.begin();
    lastTold_ = change->first;
    const bool isOver = tell(change->first, change->second, now, told);
    change = isOver ? changes_.erase(change) : std::next(change);
  }
  if (changes_.empty()) lastTold_.clear();
  for (const auto& [peer, paths] : told) {
    for (const Message& message : mapper_.feedback(paths, now)) replies_.send(peer, message);
  }
}

}  // namespace polebank::protocol
