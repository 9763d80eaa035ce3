#include "protocol/watch/watchers.h"

#include <utility>

#include "engine/refusal.h"

namespace polebank::protocol::watch {
namespace {

constexpr const char* kEnding = "/patch.done";

}  // namespace

void Watchers::add(const Peer& client, const std::optional<Argument>& id) {
  if (watchers_.size() == kMaxWatchers && !watchers_.contains(client)) {
    throw Refusal("the limit of {} clients that watch the patch is reached", kMaxWatchers);
  }
  Watcher& watcher = watchers_[client];
  watcher.lease.renew(client, controller_.frame(), controller_.format());
  watcher.ending = id ? Message{kEnding, {*id}} : Message{kEnding, {}};
  tell(client, watcher);
}

/// Comparing takes time in proportion to the patch. So with a large one, or many clients, they take
/// turns, and the control thread rests in between.
void Watchers::poll(Frame now) {
  constexpr double kPartsASecond = 500'000;
  constexpr std::size_t kPartsInARound = 10'000;
  std::erase_if(watchers_, [now](const auto& each) { return each.second.lease.isOver(now); });
  if (watchers_.empty() || now < restsUntil_) return;

  const Patch& patch = controller_.patch();
  std::size_t parts = 0;
  auto next = watchers_.upper_bound(lastTold_);
  for (std::size_t left = watchers_.size(); left > 0 && parts < kPartsInARound; --left, ++next) {
    if (next == watchers_.end()) next = watchers_.begin();
    if (now < next->second.due) continue;
    lastTold_ = next->first;
    tell(next->first, next->second);
    parts += patch.nodes().size() + patch.connections().size();
  }
  restsUntil_ = now + controller_.format().frames(static_cast<double>(parts) / kPartsASecond);
}

void Watchers::tell(const Peer& client, Watcher& watcher) {
  watcher.due = controller_.frame() + controller_.format().frames(kIntervalSeconds);
  std::vector<Message> news;
  const bool isComplete = watcher.view.catchUp(controller_, news);
  if (isComplete) {
    std::vector<Message> summaries = summaries_();
    watcher.summaries.resize(summaries.size());
    for (std::size_t i = 0; i < summaries.size(); ++i) {
      if (summaries[i] != watcher.summaries[i]) news.push_back(summaries[i]);
    }
    watcher.summaries = std::move(summaries);
  }
  if (!news.empty() && !watcher.ending) watcher.ending = Message{kEnding, {}};
  if (isComplete && watcher.ending) {
    news.push_back(std::move(*watcher.ending));
    watcher.ending.reset();
  }
  for (const Message& message : news) replies_.send(client, message);
}

}  // namespace polebank::protocol::watch
