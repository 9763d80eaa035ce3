#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "protocol/scsynth/control_buses.h"
#include "protocol/scsynth/ended_nodes.h"
#include "protocol/scsynth/node_tree.h"

namespace polebank::protocol::scsynth {

/// The lives of Synths and Groups. It keeps the tree, the voices and the clients in step as nodes
/// start, move, pause and end. What can fail throws a Refusal and changes nothing.
class Nodes {
 public:
  /// Told of each /n_go, /n_end, /n_on, /n_off and /n_move.
  using Announce = std::function<void(const Message&)>;

  explicit Nodes(Announce announce) : announce_(std::move(announce)) {}

  [[nodiscard]] const NodeTree& tree() const { return tree_; }
  [[nodiscard]] TreeNode& root() { return *tree_.find(0); }
  /// Null if there is none.
  [[nodiscard]] TreeNode* find(int id) { return tree_.find(id); }

  /// The node that a message means, where -1 is the last Synth. Null if it has lately ended.
  TreeNode* named(int id);
  /// The same, but one that has ended is refused too.
  TreeNode& target(int id);

  /// A free id below -1, for a client that leaves the choice to us.
  int chooseId();

  /// Its id and its place must have passed the tree's checks.
  TreeNode& addSynth(int id, Synth synth, AddAction action, TreeNode& target);
  void addGroup(int id, AddAction action, TreeNode& target);

  /// With all that is under it. The root is only emptied.
  void free(TreeNode& node);
  void voiceEnded(VoiceId voice);

  void moveAll(const std::vector<Placing>& moves);
  void setRunning(const std::vector<std::pair<TreeNode*, bool>>& changes);

  /// Call it when a Synth's controls have changed, since they may now be on buses.
  void noteControls(const TreeNode& node);
  /// Brings the controls that are on buses up to date.
  void follow(const ControlBuses& buses);

 private:
  TreeNode& add(int id, std::optional<Synth> synth, AddAction action, TreeNode& target);
  void announce(const char* address, const TreeNode& node) const;

  Announce announce_;
  NodeTree tree_;
  EndedNodes ended_;
  std::map<VoiceId, int> byVoice_;
  std::set<int> onBuses_;
  int lastSynth_ = -1;
  int lastChosenId_ = -1;
};

}  // namespace polebank::protocol::scsynth
