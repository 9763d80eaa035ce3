#pragma once

#include <cstddef>
#include <deque>
#include <set>

namespace polebank::protocol::scsynth {

/// The ids of the nodes that ended last. sclang cannot know of an end in time, so a message for one
/// of these is no error.
class EndedNodes {
 public:
  static constexpr std::size_t kRemembered = 65'536;

  void add(int id) {
    if (ids_.insert(id).second) oldestFirst_.push_back(id);
    if (oldestFirst_.size() <= kRemembered) return;
    ids_.erase(oldestFirst_.front());
    oldestFirst_.pop_front();
  }

  [[nodiscard]] bool contains(int id) const { return ids_.contains(id); }

 private:
  std::set<int> ids_;
  std::deque<int> oldestFirst_;
};

}  // namespace polebank::protocol::scsynth
