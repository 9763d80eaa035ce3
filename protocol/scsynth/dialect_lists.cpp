// The commands that make or move a whole list of nodes. They do all of it or none.
#include <utility>

#include "engine/refusal.h"
#include "protocol/scsynth/dialect.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr std::size_t kLongestNodeList = 1'024;

void checkListLength(std::size_t length) {
  if (length > kLongestNodeList) {
    throw Refusal("the message is past the limit of {} nodes in a list", kLongestNodeList);
  }
}

/// The tree as a list of new Groups would leave it, as far as it takes to find a mistake.
class GroupPlan {
 public:
  explicit GroupPlan(NodeTree& tree) : tree_(tree) {}

  [[nodiscard]] bool makes(int id) const { return parents_.contains(id); }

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

  NodeTree& tree_;
  std::map<int, int> parents_;
  std::set<int> replaced_;
};

}  // namespace

void Dialect::newGroups(Arguments& arguments) {
  GroupPlan plan(tree_);
  std::vector<Placing> groups;
  while (!arguments.done()) {
    const int id = readNewId(arguments);
    const AddAction action = readAction(arguments);
    int target = arguments.done() ? 0 : arguments.integer("TARGET");
    if (!plan.makes(target)) target = targetOf(target).id;
    const bool exists = plan.makes(id) || tree_.find(id) != nullptr;
    if (exists && Logins::isDefaultGroup(id)) continue;  // every client makes them all
    plan.add(id, action, target);
    groups.push_back({id, action, target});
    checkListLength(groups.size());
  }
  for (const auto& [id, action, target] : groups) {
    add(id, std::nullopt, action, *tree_.find(target));
  }
}

/// A move can be taken back for as long as nobody has been told of it.
void Dialect::moveAll(const std::vector<Placing>& moves) {
  checkListLength(moves.size());
  std::vector<Placing> ways;
  std::vector<Message> news;
  try {
    for (const auto& [id, action, target] : moves) {
      TreeNode& node = *tree_.find(id);
      const Placing back = node.placing();
      NodeTree::move(node, action, *tree_.find(target));
      ways.push_back(back);
      if (id >= 0) news.push_back({"/n_move", node.info()});
    }
  } catch (const Refusal&) {
    while (!ways.empty()) {
      NodeTree::move(*tree_.find(ways.back().id), ways.back().action,
                     *tree_.find(ways.back().target));
      ways.pop_back();
    }
    throw;
  }
  updateRunning(*tree_.find(moves.size() == 1 ? moves.front().id : 0));
  for (const Message& message : news) logins_.notify(host_, message);
}

template <AddAction kAction>
void Dialect::movePairs(Arguments& arguments) {
  constexpr bool kTargetComesFirst = kAction == AddAction::kHead || kAction == AddAction::kTail;
  std::vector<Placing> moves;
  while (!arguments.done()) {
    TreeNode* node = readNode(arguments);
    TreeNode* target = readNode(arguments);
    if (kTargetComesFirst) std::swap(node, target);
    if (node != nullptr && target != nullptr) moves.push_back({node->id, kAction, target->id});
  }
  moveAll(moves);
}

template void Dialect::movePairs<AddAction::kHead>(Arguments&);
template void Dialect::movePairs<AddAction::kTail>(Arguments&);
template void Dialect::movePairs<AddAction::kBefore>(Arguments&);
template void Dialect::movePairs<AddAction::kAfter>(Arguments&);

void Dialect::order(Arguments& arguments) {
  auto action = static_cast<AddAction>(arguments.integer("ACTION", 0, 3));
  int target = readTarget(arguments).id;
  std::vector<Placing> moves;
  for (const int id : readNodes(arguments)) {
    moves.push_back({id, std::exchange(action, AddAction::kAfter), std::exchange(target, id)});
  }
  moveAll(moves);
}

}  // namespace polebank::protocol::scsynth
