#include "server/live/scheduler.h"

#include "engine/refusal.h"

namespace polebank::server {

void Scheduler::add(Entry entry) {
  const std::size_t bytes = protocol::bytesOf(entry.timed.message);
  if (entries_.size() == kMaxMessages || bytes_ + bytes > kMaxBytes) {
    throw Refusal("the limit of {} scheduled messages, or {} MiB of them, is reached", kMaxMessages,
                  kMaxBytes >> 20U);
  }
  bytes_ += bytes;
  entries_.emplace(static_cast<std::int64_t>(entry.timed.time.bits - origin_.bits),
                   std::move(entry));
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
