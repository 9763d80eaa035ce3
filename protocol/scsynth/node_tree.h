// sclang's tree of Groups and Synths. SynthDefs play in its order, and a message to a Group reaches
// everything under it.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "protocol/osc/message.h"
#include "protocol/scsynth/synth.h"

namespace polebank::protocol::scsynth {

enum class AddAction : std::uint8_t { kHead, kTail, kBefore, kAfter, kReplace };

/// Where a node goes.
struct Placing {
  int id;
  AddAction action;
  int target;
};

struct TreeNode {
  int id = 0;
  std::unique_ptr<Synth> synth;  ///< else it is a Group
  bool isRunning = true;
  bool synthRuns = true;  ///< what its Synth was last told
  TreeNode* parent = nullptr;
  std::list<TreeNode*> children;
  std::list<TreeNode*>::iterator place;              ///< among its parent's children
  std::optional<std::list<SynthId>::iterator> turn;  ///< in the PlayingOrder

  // Beside it in its Group, or null.
  [[nodiscard]] TreeNode* previous() const;
  [[nodiscard]] TreeNode* next() const;

  /// Whether it and all the Groups around it are running.
  [[nodiscard]] bool runs() const;

  /// It and all that is under it, each Group before its children.
  [[nodiscard]] std::vector<TreeNode*> family();

  /// All that is under it, each Group after its children, which is how they end.
  [[nodiscard]] std::vector<TreeNode*> descendants() const;

  /// What would put it back where it is.
  [[nodiscard]] Placing placing() const;

  /// The arguments of /n_go and its kin.
  [[nodiscard]] std::vector<Argument> info() const;
};

class NodeTree {
 public:
  static constexpr std::size_t kMaxGroups = 4'096;
  static constexpr std::size_t kMaxNodes = 65'536;

  NodeTree() { nodes_.try_emplace(0); }

  [[nodiscard]] TreeNode* find(int id);
  [[nodiscard]] const TreeNode* find(int id) const;
  [[nodiscard]] std::size_t groups() const { return groups_; }
  [[nodiscard]] std::size_t synths() const { return nodes_.size() - groups_; }

  /// Throws a Refusal unless a node could be put there.
  static void checkPlace(AddAction action, const TreeNode& target);
  /// Throws a Refusal unless a node of that id could be added, after `pending` other Groups.
  void checkRoom(int id, bool isGroup, std::size_t pending = 0) const;

  /// For kReplace it goes after `target`, which the caller then removes.
  TreeNode& add(int id, std::unique_ptr<Synth> synth, AddAction action, TreeNode& target);

  /// Throws a Refusal if `node` would end up inside itself.
  static void move(TreeNode& node, AddAction action, TreeNode& target);

  /// Its Synth goes on under another id.
  void rename(TreeNode& node, int id);

  /// Only a node without children.
  void remove(TreeNode& node);

 private:
  static void link(TreeNode& node, AddAction action, TreeNode& target);

  std::map<int, TreeNode> nodes_;
  std::size_t groups_ = 1;
};

}  // namespace polebank::protocol::scsynth
