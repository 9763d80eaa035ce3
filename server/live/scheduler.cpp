#include "server/live/scheduler.h"

#include <algorithm>

#include "engine/refusal.h"

namespace polebank::server {

void Scheduler::add(Entry entry) {
  const std::size_t bytes = protocol::bytesOf(entry.timed.message);
  if (entries_.size() == kMaxMessages || bytes_ + bytes > kMaxBytes) {
    throw Refusal("the limit of {} scheduled messages, or {} MiB of them, is reached", kMaxMessages,
                  kMaxBytes >> 20U);
  }
  bytes_ += bytes;
  const std::int64_t key = keyOf(entry.timed.time);
  entries_.emplace(key, std::move(entry));
}

void Scheduler::move(const Entry& entry, protocol::Timetag time) {
  const auto [first, last] = entries_.equal_range(keyOf(entry.timed.time));
  const auto found = std::find_if(first, last, [&](const auto& each) {
    return each.second.sender == entry.sender && each.second.timed.message == entry.timed.message;
  });
  if (found == last) return;
  auto moved = entries_.extract(found);
  moved.key() = keyOf(time);
  moved.mapped().timed.time = time;
  entries_.insert(std::move(moved));
}

std::optional<protocol::Timetag> Scheduler::nextTime() const {
  if (entries_.empty()) return std::nullopt;
  return entries_.begin()->second.timed.time;
}

Scheduler::Entry Scheduler::takeNext() {
  Entry entry = std::move(entries_.extract(entries_.begin()).mapped());
  bytes_ -= protocol::bytesOf(entry.timed.message);
  return entry;
}

void Scheduler::dropIf(const protocol::Host::Unwanted& isUnwanted) {
  std::erase_if(entries_, [&](const auto& each) {
    const protocol::Message& message = each.second.timed.message;
    if (!isUnwanted(message, each.second.sender)) return false;
    bytes_ -= protocol::bytesOf(message);
    return true;
  });
}

}  // namespace polebank::server
