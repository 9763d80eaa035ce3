#include "engine/control/outbox.h"

#include <algorithm>
#include <tuple>
#include <vector>

namespace polebank {

Order& Outbox::add(const Order& order) {
  latest_ = std::max(latest_, order.frame);
  return unsent_.emplace_back(order);
}

std::uint64_t Outbox::addFence() {
  add({latest_, order::Fence{++fences_}});
  return fences_;
}

bool Outbox::hasPassed(std::uint64_t fence) const {
  return link_.fence.load(std::memory_order_acquire) >= fence;
}

void Outbox::retire(Garbage garbage) {
  retired_.push_back({addFence(), std::move(garbage)});
}

void Outbox::flush() {
  if (!unsent_.empty()) {
    const auto count = static_cast<std::ptrdiff_t>(std::min(unsent_.size(), link_.orders.room()));
    batch_.assign(unsent_.begin(), unsent_.begin() + count);
    std::ignore = link_.orders.pushAll(batch_);  // only this thread takes room away
    unsent_.erase(unsent_.begin(), unsent_.begin() + count);
  }
  while (!retired_.empty() && hasPassed(retired_.front().fence)) retired_.pop_front();
}

std::optional<Frame> Outbox::firstUnsent() const {
  if (unsent_.empty()) return std::nullopt;
  return unsent_.front().frame;
}

void Outbox::discard() {
  unsent_.clear();
  retired_.clear();
}

}  // namespace polebank
