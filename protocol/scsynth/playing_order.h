#pragma once

#include <list>

#include "engine/control/controller.h"
#include "protocol/scsynth/node_tree.h"

namespace polebank::protocol::scsynth {

/// The Synths of SynthDefs in the order of the tree, as the engine has them. It knows nothing of
/// Groups, and wants to be told which Synth each one follows.
class PlayingOrder {
 public:
  using Place = std::list<SynthId>::iterator;

  explicit PlayingOrder(SynthKeeper& keeper) : keeper_(keeper) {}

  /// Where a node that was put there would come. It still holds once `target` is freed.
  [[nodiscard]] Place placeFor(AddAction action, const TreeNode& target);
  /// The Synth that it would follow, or 0.
  [[nodiscard]] SynthId before(Place place) const;

  /// For a Synth that the engine has started there.
  void add(TreeNode& node, Place place);
  void remove(TreeNode& node);

  /// Call it when `node`, or anything under it, has moved.
  void update(TreeNode& node);

 private:
  [[nodiscard]] Place placeAfter(const TreeNode& node);

  SynthKeeper& keeper_;
  std::list<SynthId> synths_;
};

}  // namespace polebank::protocol::scsynth
