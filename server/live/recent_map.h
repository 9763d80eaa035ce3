#pragma once

#include <map>
#include <utility>

namespace polebank::server {

/// A map that others can add to without end. It keeps at least the `kKept` keys that were last
/// used, and at most twice as many.
template <class Key, class Value, std::size_t kKept>
class RecentMap {
 public:
  /// Null if there is none.
  Value* find(const Key& key) {
    if (auto old = older_.extract(key)) return &add(key, std::move(old.mapped()));
    const auto found = newer_.find(key);
    return found == newer_.end() ? nullptr : &found->second;
  }

  Value& add(const Key& key, Value value) {
    older_.erase(key);
    if (newer_.size() == kKept) older_ = std::exchange(newer_, {});
    return newer_.insert_or_assign(key, std::move(value)).first->second;
  }

  void erase(const Key& key) {
    older_.erase(key);
    newer_.erase(key);
  }

  [[nodiscard]] bool isEmpty() const { return newer_.empty() && older_.empty(); }

 private:
  std::map<Key, Value> newer_;
  std::map<Key, Value> older_;
};

}  // namespace polebank::server
