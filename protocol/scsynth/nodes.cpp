#include "protocol/scsynth/nodes.h"

#include <algorithm>
#include <iterator>
#include <limits>

#include "engine/refusal.h"
#include "protocol/scsynth/logins.h"
#include "protocol/scsynth/missing_node.h"

namespace polebank::protocol::scsynth {
namespace {

void updateRunning(TreeNode& node) {
  for (std::vector waiting{std::pair(&node, node.runs())}; !waiting.empty();) {
    const auto [each, runs] = waiting.back();
    waiting.pop_back();
    if (each->synth && std::exchange(each->synthRuns, runs) != runs) each->synth->setRunning(runs);
    for (TreeNode* child : each->children) waiting.emplace_back(child, runs && child->isRunning);
  }
}

}  // namespace

const Nodes::Trace* Nodes::traceOf(SynthId synth) const {
  const auto found = traces_.find(synth);
  return found == traces_.end() ? nullptr : &found->second;
}

/// A default group comes into being when it is named, because sclang does not make them again after
/// the server restarts.
TreeNode* Nodes::named(int id) {
  if (id == -1) id = lastSynth_;
  if (tree_.find(id) == nullptr && Logins::isDefaultGroup(id)) {
    tree_.checkRoom(id, true);
    addGroup(id, AddAction::kTail, root());
  }
  TreeNode* node = tree_.find(id);
  if (node == nullptr && !ended_.contains(id)) throw MissingNode("there is no node {}", id);
  return node;
}

TreeNode& Nodes::target(int id) {
  TreeNode* node = named(id);
  if (node == nullptr) throw MissingNode("node {} has ended", id);
  return *node;
}

int Nodes::chooseId() {
  do {
    lastChosenId_ = lastChosenId_ == std::numeric_limits<int>::min() ? -2 : lastChosenId_ - 1;
  } while (tree_.find(lastChosenId_) != nullptr);
  return lastChosenId_;
}

void Nodes::takeIdFrom(TreeNode& node) {
  if (!node.synth) return;
  const int id = chooseId();
  if (lastSynth_ == node.id) lastSynth_ = id;
  onBuses_.erase(node.id);
  tree_.rename(node, id);
  noteControls(node);
  if (node.turn) traces_.at(node.synth->synthId()).id = id;
}

void Nodes::announce(const char* address, const TreeNode& node) const {
  if (node.id >= 0) announce_({address, node.info()});
}

TreeNode& Nodes::addSynth(int id, const Start& start, AddAction action, TreeNode& target) {
  const auto place = order_.placeFor(action, target);
  TreeNode& node = add(id, start(order_.before(place)), action, target);
  lastSynth_ = id;
  ugens_ += node.synth->ugens();
  if (const auto voice = node.synth->voice()) byVoice_[*voice] = &node;
  if (const SynthId synth = node.synth->synthId(); synth != 0) {
    traces_[synth] = {id, node.synth->name(), &node};
    order_.add(node, place);
  }
  noteControls(node);
  updateRunning(node);
  return node;
}

void Nodes::addGroup(int id, AddAction action, TreeNode& target) {
  add(id, nullptr, action, target);
}

TreeNode& Nodes::add(int id, std::unique_ptr<Synth> synth, AddAction action, TreeNode& target) {
  TreeNode* place = &target;
  if (action == AddAction::kReplace) {
    const Placing placing = target.placing();
    place = tree_.find(placing.target);
    action = placing.action;
    freeChildren(target);
    // A node may take the id of the one that it replaces, and clients must not think it gone.
    if (target.id != id) announce("/n_end", target);
    remove(target);
  }
  TreeNode& node = tree_.add(id, std::move(synth), action, *place);
  announce("/n_go", node);
  return node;
}

void Nodes::free(TreeNode& node) {
  if (node.parent == nullptr) return;
  freeChildren(node);
  announce("/n_end", node);
  remove(node);
}

void Nodes::freeChildren(TreeNode& group) {
  for (TreeNode* each : group.descendants()) endChild(*each);
}

void Nodes::freeSynthsWithin(TreeNode& group) {
  for (TreeNode* each : group.descendants()) {
    if (each->synth) endChild(*each);
  }
}

/// scsynth gives no parent or neighbours for a node that ends by way of its Group.
void Nodes::endChild(TreeNode& node) {
  if (node.id >= 0) {
    Message news{"/n_end", node.info()};
    std::fill_n(news.arguments.begin() + 1, 3, Argument(std::int64_t{-1}));
    announce_(news);
  }
  remove(node);
}

void Nodes::remove(TreeNode& node) {
  if (node.synth) {
    node.synth->stop();
    ugens_ -= node.synth->ugens();
    if (const auto voice = node.synth->voice()) byVoice_.erase(*voice);
    if (node.turn) traces_.at(node.synth->synthId()).node = nullptr;
    order_.remove(node);
  }
  onBuses_.erase(node.id);
  ended_.add(node.id);
  tree_.remove(node);
}

void Nodes::voiceEnded(VoiceId voice) {
  if (const auto found = byVoice_.find(voice); found != byVoice_.end()) free(*found->second);
}

void Nodes::synthEnded(SynthId synth) {
  if (TreeNode* node = traces_.at(synth).node) free(*node);
  traces_.erase(synth);
}

void Nodes::notePause(TreeNode& node) {
  if (std::exchange(node.isRunning, false)) announce("/n_off", node);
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
  if (moves.empty()) return;
  TreeNode& moved = *tree_.find(moves.size() == 1 ? moves.front().id : 0);
  order_.update(moved);
  updateRunning(moved);
  for (const Message& message : news) announce_(message);
}

void Nodes::setRunning(const std::vector<std::pair<TreeNode*, bool>>& changes) {
  for (const auto& [node, isRunning] : changes) {
    if (node == nullptr) continue;
    if (std::exchange(node->isRunning, isRunning) != isRunning) {
      announce(isRunning ? "/n_on" : "/n_off", *node);
    }
    // Whatever it was last told, it may have paused itself since.
    if (node->synth) node->synthRuns = !node->runs();
  }
  if (changes.size() > 1) updateRunning(root());
  if (changes.size() == 1 && changes[0].first != nullptr) updateRunning(*changes[0].first);
}

void Nodes::noteControls(const TreeNode& node) {
  if (node.synth->hasBusesToFollow()) onBuses_.insert(node.id);
}

void Nodes::followBuses() {
  for (const int id : onBuses_) tree_.find(id)->synth->followBuses();
}

}  // namespace polebank::protocol::scsynth
