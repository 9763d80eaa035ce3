#include "server/live/backlog.h"

#include <algorithm>

#include "engine/refusal.h"

namespace polebank::server {

bool Backlog::isReady() const {
  return std::ranges::any_of(queues_, [](const auto& each) { return each.second.isReady(); });
}

void Backlog::add(const protocol::Peer& sender, std::size_t bytes, Work work) {
  constexpr std::size_t kBytesOfAnItem = 256;
  bytes += kBytesOfAnItem;
  if (bytes_ + bytes > kMaxBytes) {
    throw Refusal("the limit of {} MiB of messages waiting their turn is reached",
                  kMaxBytes >> 20U);
  }
  bytes_ += bytes;
  queues_[sender].items.emplace_back(bytes, std::move(work));
}

void Backlog::resume(const protocol::Peer& sender) {
  Queue& queue = queues_.at(sender);
  if (--queue.pauses == 0 && queue.isEmpty()) queues_.erase(sender);
}

bool Backlog::runOne() {
  auto turn = queues_.upper_bound(lastServed_);
  for (std::size_t left = queues_.size(); left > 0; --left, ++turn) {
    if (turn == queues_.end()) turn = queues_.begin();
    Queue& queue = turn->second;
    if (!queue.isReady()) continue;
    auto& items = queue.due.empty() ? queue.items : queue.due;
    const auto [bytes, work] = std::move(items.front());
    items.pop_front();
    bytes_ -= bytes;
    lastServed_ = turn->first;
    if (queue.isEmpty()) queues_.erase(turn);
    work();
    return true;
  }
  return false;
}

}  // namespace polebank::server
