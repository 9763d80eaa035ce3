#include "protocol/scsynth/nodes.h"

#include <algorithm>
#include <iterator>
#include <limits>

#include "engine/refusal.h"
#include "protocol/scsynth/logins.h"

namespace polebank::protocol::scsynth {
namespace {

void updateRunning(TreeNode& node) {
  for (std::vector waiting{std::pair(&node, node.runs())}; !waiting.empty();) {
    const auto [each, runs] = waiting.back();
    waiting.pop_back();
    if (each->synth) each->synth->setRunning(runs);
    for (TreeNode* child : each->children) waiting.emplace_back(child, runs && child->isRunning);
  }
}

}  // namespace

/// A default group comes into being when it is named, because sclang does not make them again after
/// the server restarts.
TreeNode* Nodes::named(int id) {
  if (id == -1) id = lastSynth_;
  if (tree_.find(id) == nullptr && Logins::isDefaultGroup(id)) {
    tree_.checkRoom(id, true);
    addGroup(id, AddAction::kTail, root());
  }
  TreeNode* node = tree_.find(id);
  if (node == nullptr && !ended_.contains(id)) throw Refusal("there is no node {}", id);
  return node;
}

TreeNode& Nodes::target(int id) {
  TreeNode* node = named(id);
  if (node == nullptr) throw Refusal("node {} has ended", id);
  return *node;
}

int Nodes::chooseId() {
  do {
    lastChosenId_ = lastChosenId_ == std::numeric_limits<int>::min() ? -2 : lastChosenId_ - 1;
  } while (tree_.find(lastChosenId_) != nullptr);
  return lastChosenId_;
}

void Nodes::announce(const char* address, const TreeNode& node) const {
  if (node.id >= 0) announce_({address, node.info()});
}

TreeNode& Nodes::addSynth(int id, Synth synth, AddAction action, TreeNode& target) {
  lastSynth_ = id;
  return add(id, std::move(synth), action, target);
}

void Nodes::addGroup(int id, AddAction action, TreeNode& target) {
  add(id, std::nullopt, action, target);
}

TreeNode& Nodes::add(int id, std::optional<Synth> synth, AddAction action, TreeNode& target) {
  // A node may take the id of the one that it replaces.
  TreeNode* place = &target;
  if (action == AddAction::kReplace) {
    const bool isFirst = &target == target.parent->children.front();
    place = isFirst ? target.parent : *std::prev(target.place);
    action = isFirst ? AddAction::kHead : AddAction::kAfter;
    free(target);
  }
  TreeNode& node = tree_.add(id, std::move(synth), action, *place);
  if (const auto voice = node.synth ? node.synth->voice() : std::nullopt) {
    byVoice_[*voice] = id;
  }
  noteControls(node);
  updateRunning(node);
  announce("/n_go", node);
  return node;
}

void Nodes::free(TreeNode& node) {
  std::vector<TreeNode*> family = node.family();
  std::ranges::reverse(family);
  for (TreeNode* each : family) {
    if (each->parent == nullptr) continue;
    if (each->synth) {
      each->synth->stop();
      if (const auto voice = each->synth->voice()) byVoice_.erase(*voice);
    }
    announce("/n_end", *each);
    onBuses_.erase(each->id);
    ended_.add(each->id);
    tree_.remove(*each);
  }
}

void Nodes::voiceEnded(VoiceId voice) {
  if (const auto found = byVoice_.find(voice); found != byVoice_.end()) {
    free(*tree_.find(found->second));
  }
}

/// A move can be taken back for as long as nobody has been told of it.
void Nodes::moveAll(const std::vector<Placing>& moves) {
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
  for (const Message& message : news) announce_(message);
}

void Nodes::setRunning(const std::vector<std::pair<TreeNode*, bool>>& changes) {
  for (const auto& [node, isRunning] : changes) {
    if (node == nullptr || node->isRunning == isRunning) continue;
    node->isRunning = isRunning;
    announce(isRunning ? "/n_on" : "/n_off", *node);
  }
  const bool isOne = changes.size() == 1 && changes[0].first != nullptr;
  updateRunning(isOne ? *changes[0].first : root());
}

void Nodes::noteControls(const TreeNode& node) {
  const auto isMapped = [](const auto& entry) { return entry.second.bus.has_value(); };
  if (node.synth && std::ranges::any_of(node.synth->controls(), isMapped)) {
    onBuses_.insert(node.id);
  }
}

void Nodes::follow(const ControlBuses& buses) {
  for (const int id : onBuses_) {
    std::optional<Synth>& synth = tree_.find(id)->synth;
    if (!synth) continue;
    for (const auto& [name, control] : synth->controls()) {
      if (control.bus && control.value != buses.at(*control.bus)) {
        synth->set({name, buses.at(*control.bus), control.bus});
      }
    }
  }
}

}  // namespace polebank::protocol::scsynth
