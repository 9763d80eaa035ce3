#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "protocol/scsynth/ended_nodes.h"
#include "protocol/scsynth/node_tree.h"
#include "protocol/scsynth/playing_order.h"

namespace polebank::protocol::scsynth {

/// The lives of Synths and Groups. It keeps the tree, the engine and the clients in step as nodes
/// start, move, pause and end. What can fail throws a Refusal and changes nothing.
class Nodes {
 public:
  /// Told of each /n_go, /n_end, /n_on, /n_off and /n_move.
  using Announce = std::function<void(const Message&)>;

  /// Starts a Synth. One of a SynthDef is to run next after `after`, or first if that is 0.
  using Start = std::function<std::unique_ptr<Synth>(SynthId after)>;

  /// What is known of a Synth of a SynthDef until the engine says that it has ended.
  struct Trace {
    int id;
    std::string name;
    TreeNode* node;  ///< null once it has been freed
  };

  Nodes(SynthKeeper& keeper, Announce announce) : announce_(std::move(announce)), order_(keeper) {}

  [[nodiscard]] const NodeTree& tree() const { return tree_; }
  [[nodiscard]] TreeNode& root() { return *tree_.find(0); }
  /// Null if there is none.
  [[nodiscard]] TreeNode* find(int id) { return tree_.find(id); }
  [[nodiscard]] const Trace* traceOf(SynthId synth) const;
  /// Of all Synths.
  [[nodiscard]] std::size_t ugens() const { return ugens_; }

  /// The node that a message means, where -1 is the last Synth. Null if it has lately ended.
  TreeNode* named(int id);
  /// The same, but one that has ended is refused too.
  TreeNode& target(int id);

  /// A free id below -1, for a client that leaves the choice to us.
  int chooseId();
  /// Gives a Synth such an id, so that its own can be used again.
  void takeIdFrom(TreeNode& node);

  /// For a node that was to start and now will not, so that it counts as one that has ended.
  void cancel(int id) { ended_.add(id); }

  /// Its id and its place must have passed the tree's checks.
  TreeNode& addSynth(int id, const Start& start, AddAction action, TreeNode& target);
  void addGroup(int id, AddAction action, TreeNode& target);

  /// With all that is under it. The root stays as it is.
  void free(TreeNode& node);
  void freeChildren(TreeNode& group);
  /// At any depth. The Groups stay.
  void freeSynthsWithin(TreeNode& group);

  // News from the engine.
  void voiceEnded(VoiceId voice);
  void synthEnded(SynthId synth);
  void notePause(TreeNode& node);

  void moveAll(const std::vector<Placing>& moves);
  void setRunning(const std::vector<std::pair<TreeNode*, bool>>& changes);

  /// Call it when a Synth's controls have changed, since they may now be on buses.
  void noteControls(const TreeNode& node);
  /// Brings instruments' controls that are on buses up to date.
  void followBuses();

 private:
  TreeNode& add(int id, std::unique_ptr<Synth> synth, AddAction action, TreeNode& target);
  void endChild(TreeNode& node);
  void remove(TreeNode& node);
  void announce(const char* address, const TreeNode& node) const;

  Announce announce_;
  NodeTree tree_;
  PlayingOrder order_;
  EndedNodes ended_;
  std::map<VoiceId, TreeNode*> byVoice_;
  std::map<SynthId, Trace> traces_;
  std::set<int> onBuses_;
  std::size_t ugens_ = 0;
  int lastSynth_ = -1;
  int lastChosenId_ = -1;
};

}  // namespace polebank::protocol::scsynth
