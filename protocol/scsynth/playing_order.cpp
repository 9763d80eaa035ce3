#include "protocol/scsynth/playing_order.h"

#include <iterator>
#include <vector>

#include "engine/control/synth_keeper.h"

namespace polebank::protocol::scsynth {
namespace {

const TreeNode& lastWithin(const TreeNode& node) {
  const TreeNode* last = &node;
  while (!last->children.empty()) last = last->children.back();
  return *last;
}

// These walk the whole tree, each Group before its children. Past its ends they give null.

const TreeNode* stepBack(const TreeNode& node) {
  const TreeNode* previous = node.previous();
  return previous != nullptr ? &lastWithin(*previous) : node.parent;
}

const TreeNode* stepOn(const TreeNode& node) {
  if (!node.children.empty()) return node.children.front();
  const TreeNode* around = &node;
  while (around != nullptr && around->next() == nullptr) around = around->parent;
  return around != nullptr ? around->next() : nullptr;
}

}  // namespace

PlayingOrder::Place PlayingOrder::placeFor(AddAction action, const TreeNode& target) {
  if (action == AddAction::kHead) return placeAfter(target);
  return placeAfter(action == AddAction::kBefore ? *stepBack(target) : lastWithin(target));
}

/// Either neighbour settles it, so both are looked for at once. Filling a row of empty Groups then
/// takes n log n steps in any order, where looking one way could take n squared.
PlayingOrder::Place PlayingOrder::placeAfter(const TreeNode& node) {
  const TreeNode* ahead = &node;
  for (const TreeNode* back = &node; back != nullptr; back = stepBack(*back)) {
    if (back->turn) return std::next(*back->turn);
    ahead = stepOn(*ahead);
    if (ahead == nullptr) return synths_.end();
    if (ahead->turn) return *ahead->turn;
  }
  return synths_.begin();
}

SynthId PlayingOrder::before(Place place) const {
  return place == synths_.begin() ? 0 : *std::prev(place);
}

void PlayingOrder::add(TreeNode& node, Place place) {
  node.turn = synths_.insert(place, node.synth->synthId());
}

void PlayingOrder::remove(TreeNode& node) {
  if (node.turn) synths_.erase(*node.turn);
  node.turn.reset();
}

void PlayingOrder::update(TreeNode& node) {
  std::vector<TreeNode*> moved = node.family();
  std::erase_if(moved, [](const TreeNode* each) { return !each->turn; });
  if (moved.empty()) return;
  for (TreeNode* each : moved) remove(*each);
  const auto place = placeAfter(node);
  for (TreeNode* each : moved) {
    keeper_.move(each->synth->synthId(), before(place));
    add(*each, place);
  }
}

}  // namespace polebank::protocol::scsynth
