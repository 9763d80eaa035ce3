#include "protocol/scsynth/node_tree.h"

#include <algorithm>
#include <utility>

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {
namespace {

bool goesInside(AddAction action) {
  return action == AddAction::kHead || action == AddAction::kTail;
}

}  // namespace

TreeNode* TreeNode::previous() const {
  return parent == nullptr || this == parent->children.front() ? nullptr : *std::prev(place);
}

TreeNode* TreeNode::next() const {
  return parent == nullptr || this == parent->children.back() ? nullptr : *std::next(place);
}

bool TreeNode::runs() const {
  for (const TreeNode* node = this; node != nullptr; node = node->parent) {
    if (!node->isRunning) return false;
  }
  return true;
}

std::vector<TreeNode*> TreeNode::family() {
  std::vector<TreeNode*> all;
  for (std::vector<TreeNode*> waiting{this}; !waiting.empty();) {
    const TreeNode* node = all.emplace_back(waiting.back());
    waiting.pop_back();
    waiting.insert(waiting.end(), node->children.rbegin(), node->children.rend());
  }
  return all;
}

std::vector<TreeNode*> TreeNode::descendants() const {
  std::vector<TreeNode*> all;
  for (std::vector waiting(children.begin(), children.end()); !waiting.empty();) {
    const TreeNode* node = all.emplace_back(waiting.back());
    waiting.pop_back();
    waiting.insert(waiting.end(), node->children.begin(), node->children.end());
  }
  std::ranges::reverse(all);
  return all;
}

Placing TreeNode::placing() const {
  if (parent == nullptr) throw Refusal("the root group cannot be moved");
  if (const TreeNode* before = previous()) return {id, AddAction::kAfter, before->id};
  return {id, AddAction::kHead, parent->id};
}

std::vector<Argument> TreeNode::info() const {
  const auto idOf = [](const TreeNode* node) {
    return std::int64_t{node != nullptr ? node->id : -1};
  };
  std::vector<Argument> arguments{idOf(this), idOf(parent), idOf(previous()), idOf(next()),
                                  std::int64_t{synth ? 0 : 1}};
  if (!synth) {
    arguments.emplace_back(idOf(children.empty() ? nullptr : children.front()));
    arguments.emplace_back(idOf(children.empty() ? nullptr : children.back()));
  }
  return arguments;
}

TreeNode* NodeTree::find(int id) {
  const auto found = nodes_.find(id);
  return found == nodes_.end() ? nullptr : &found->second;
}

const TreeNode* NodeTree::find(int id) const {
  const auto found = nodes_.find(id);
  return found == nodes_.end() ? nullptr : &found->second;
}

void NodeTree::checkPlace(AddAction action, const TreeNode& target) {
  if (goesInside(action) && target.synth) throw Refusal("node {} is not a group", target.id);
  if (!goesInside(action) && target.parent == nullptr) {
    throw Refusal("nothing can stand beside the root group");
  }
}

void NodeTree::checkRoom(int id, bool isGroup, std::size_t pending) const {
  if (nodes_.contains(id)) throw Refusal("node {} exists already", id);
  if (nodes_.size() + pending >= kMaxNodes || (isGroup && groups_ + pending >= kMaxGroups)) {
    throw Refusal("the limit of {} synths and groups, or {} groups, is reached", kMaxNodes,
                  kMaxGroups);
  }
}

TreeNode& NodeTree::add(int id, std::unique_ptr<Synth> synth, AddAction action, TreeNode& target) {
  TreeNode& node = nodes_[id];
  node.id = id;
  node.synth = std::move(synth);
  if (!node.synth) ++groups_;
  link(node, action, target);
  return node;
}

void NodeTree::link(TreeNode& node, AddAction action, TreeNode& target) {
  node.parent = goesInside(action) ? &target : target.parent;
  std::list<TreeNode*>& siblings = node.parent->children;
  auto place = action == AddAction::kHead ? siblings.begin() : siblings.end();
  if (!goesInside(action)) {
    place = action == AddAction::kBefore ? target.place : std::next(target.place);
  }
  node.place = siblings.insert(place, &node);
}

void NodeTree::move(TreeNode& node, AddAction action, TreeNode& target) {
  checkPlace(action, target);
  for (const TreeNode* around = &target; around != nullptr; around = around->parent) {
    if (around == &node) throw Refusal("node {} cannot be moved into or beside itself", node.id);
  }
  node.parent->children.erase(node.place);
  link(node, action, target);
}

void NodeTree::rename(TreeNode& node, int id) {
  auto entry = nodes_.extract(node.id);
  entry.key() = id;
  entry.mapped().id = id;
  nodes_.insert(std::move(entry));
}

void NodeTree::remove(TreeNode& node) {
  if (!node.synth) --groups_;
  node.parent->children.erase(node.place);
  nodes_.erase(nodes_.find(node.id));
}

}  // namespace polebank::protocol::scsynth
