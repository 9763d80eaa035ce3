#pragma once

#include <map>
#include <set>

#include "engine/refusal.h"
#include "protocol/scsynth/node_tree.h"

namespace polebank::protocol::scsynth {

/// The tree as a list of new Groups would leave it, as far as it takes to find a mistake.
class GroupPlan {
 public:
  explicit GroupPlan(const NodeTree& tree) : tree_(tree) {}

  [[nodiscard]] bool makes(int id) const { return parents_.contains(id); }

  /// Throws a Refusal. `target` is in the tree or in the plan.
  void add(int id, AddAction action, int target) {
    if (makes(id)) throw Refusal("node {} exists already", id);
    tree_.checkRoom(id, true, parents_.size());
    if (!makes(target)) NodeTree::checkPlace(action, *tree_.find(target));
    for (int each = target; each != 0; each = parentOf(each)) {
      if (replaced_.contains(each)) throw Refusal("node {} has ended", target);
    }
    const bool goesInside = action == AddAction::kHead || action == AddAction::kTail;
    parents_[id] = goesInside ? target : parentOf(target);
    if (action == AddAction::kReplace) replaced_.insert(target);
  }

 private:
  [[nodiscard]] int parentOf(int id) const {
    return makes(id) ? parents_.at(id) : tree_.find(id)->parent->id;
  }

  const NodeTree& tree_;
  std::map<int, int> parents_;
  std::set<int> replaced_;
};

}  // namespace polebank::protocol::scsynth
