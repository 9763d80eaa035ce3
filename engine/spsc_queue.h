// The only way that data crosses to or from the audio thread, apart from single atomics.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

namespace polebank {

/// A bounded, wait-free queue between one producing and one consuming thread.
template <class T>
class SpscQueue {
  static_assert(std::is_trivially_copyable_v<T>, "copying an item must not allocate or free");

 public:
  explicit SpscQueue(std::size_t capacity) : items_(std::bit_ceil(capacity)) {}

  /// Producer. How many items would fit now.
  [[nodiscard]] std::size_t room() const noexcept {
    return items_.size() -
           (pushed_.load(std::memory_order_relaxed) - popped_.load(std::memory_order_acquire));
  }

  /// Producer. Pushes all of `items` or none; the consumer sees them arrive together.
  [[nodiscard]] bool pushAll(std::span<const T> items) noexcept {
    if (items.size() > room()) return false;
    std::size_t position = pushed_.load(std::memory_order_relaxed);
    for (const T& item : items) slot(position++) = item;
    pushed_.store(position, std::memory_order_release);
    return true;
  }

  [[nodiscard]] bool push(const T& item) noexcept { return pushAll({&item, 1}); }

  /// Consumer. Fills as much of `items` as it can and returns how much that is.
  std::size_t popSome(std::span<T> items) noexcept {
    std::size_t position = popped_.load(std::memory_order_relaxed);
    const std::size_t count =
        std::min(items.size(), pushed_.load(std::memory_order_acquire) - position);
    for (T& item : items.first(count)) item = slot(position++);
    popped_.store(position, std::memory_order_release);
    return count;
  }

  [[nodiscard]] bool pop(T& item) noexcept { return popSome({&item, 1}) == 1; }

 private:
  static constexpr std::size_t kCacheLine = 64;

  T& slot(std::size_t position) noexcept { return items_[position & (items_.size() - 1)]; }

  alignas(kCacheLine) std::atomic<std::size_t> pushed_ = 0;
  std::vector<T> items_;
  alignas(kCacheLine) std::atomic<std::size_t> popped_ = 0;
};

}  // namespace polebank
