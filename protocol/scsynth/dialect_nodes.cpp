// The commands that make, free and show Synths and Groups.
#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "engine/refusal.h"
#include "protocol/scsynth/dialect.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr std::size_t kEndedRemembered = 65'536;

}  // namespace

AddAction Dialect::readAction(Arguments& arguments) {
  return static_cast<AddAction>(arguments.done() ? 0 : arguments.integer("ACTION", 0, 4));
}

/// Null for a node that has lately ended. A default group comes into being when it is named,
/// because sclang does not make them again after the server restarts.
TreeNode* Dialect::nodeOf(int id) {
  if (id == -1) id = lastSynth_;
  if (tree_.find(id) == nullptr && Logins::isDefaultGroup(id)) {
    tree_.checkRoom(id, true);
    add(id, std::nullopt, AddAction::kTail, *tree_.find(0));
  }
  TreeNode* node = tree_.find(id);
  if (node == nullptr && !ended_.contains(id)) throw Refusal("there is no node {}", id);
  return node;
}

TreeNode* Dialect::readNode(Arguments& arguments) {
  return nodeOf(arguments.integer("ID"));
}

TreeNode& Dialect::readTarget(Arguments& arguments) {
  return targetOf(arguments.done() ? 0 : arguments.integer("TARGET"));
}

TreeNode& Dialect::targetOf(int id) {
  TreeNode* target = nodeOf(id);
  if (target == nullptr) throw Refusal("node {} has ended", id);
  return *target;
}

/// As ids, because dealing with one may free another.
std::vector<int> Dialect::readNodes(Arguments& arguments) {
  std::vector<int> ids;
  while (!arguments.done()) {
    if (const TreeNode* node = readNode(arguments)) ids.push_back(node->id);
  }
  return ids;
}

int Dialect::readNewId(Arguments& arguments) {
  const int id = arguments.integer("ID", -1, std::numeric_limits<int>::max());
  if (id != -1) return id;
  do {
    lastChosenId_ = lastChosenId_ == std::numeric_limits<int>::min() ? -2 : lastChosenId_ - 1;
  } while (tree_.find(lastChosenId_) != nullptr);
  return lastChosenId_;
}

void Dialect::announce(const char* address, const TreeNode& node) {
  if (node.id >= 0) logins_.notify(host_, {address, node.info()});
}

void Dialect::updateRunning(TreeNode& node) {
  for (std::vector waiting{std::pair(&node, node.runs())}; !waiting.empty();) {
    const auto [each, runs] = waiting.back();
    waiting.pop_back();
    if (each->synth) each->synth->setRunning(runs);
    for (TreeNode* child : each->children) waiting.emplace_back(child, runs && child->isRunning);
  }
}

void Dialect::add(int id, std::optional<Synth> synth, AddAction action, TreeNode& target) {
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
    nodesByVoice_[*voice] = id;
  }
  followBuses(node);
  updateRunning(node);
  announce("/n_go", node);
}

void Dialect::free(TreeNode& node) {
  std::vector<TreeNode*> family = node.family();
  std::ranges::reverse(family);
  for (TreeNode* each : family) {
    if (each->parent == nullptr) continue;
    if (each->synth) {
      each->synth->stop();
      if (const auto voice = each->synth->voice()) nodesByVoice_.erase(*voice);
    }
    announce("/n_end", *each);
    mappedNodes_.erase(each->id);
    if (ended_.insert(each->id).second) endedInOrder_.push_back(each->id);
    if (endedInOrder_.size() > kEndedRemembered) {
      ended_.erase(endedInOrder_.front());
      endedInOrder_.pop_front();
    }
    tree_.remove(*each);
  }
}

void Dialect::voiceEnded(VoiceId voice) {
  if (const auto found = nodesByVoice_.find(voice); found != nodesByVoice_.end()) {
    free(*tree_.find(found->second));
  }
}

void Dialect::newSynth(Arguments& arguments) {
  const std::string& name = arguments.text("NAME");
  const int id = readNewId(arguments);
  const AddAction action = readAction(arguments);
  TreeNode& target = readTarget(arguments);
  const std::vector<Setting> settings = readPairs(arguments);
  NodeTree::checkPlace(action, target);
  if (action != AddAction::kReplace || id != target.id) tree_.checkRoom(id, false);

  const std::vector<Control> controls = resolve(settings, controller_.patch().findInstrument(name));
  add(id, Synth(controller_, name, controls), action, target);
  lastSynth_ = id;
  const std::optional<Synth>& synth = tree_.find(id)->synth;
  for (const Control& control : controls) {
    if (synth) std::ignore = synth->get(control.name);  // reports a misspelling
  }
}

void Dialect::freeNodes(Arguments& arguments) {
  for (const int id : readNodes(arguments)) {
    if (TreeNode* node = tree_.find(id)) free(*node);
  }
}

void Dialect::freeChildren(Arguments& arguments) {
  for (const int id : readNodes(arguments)) {
    for (const TreeNode* group = tree_.find(id); group != nullptr && !group->children.empty();) {
      free(*group->children.front());
    }
  }
}

void Dialect::freeSynthsWithin(Arguments& arguments) {
  std::set<int> emptied;
  for (const int id : readNodes(arguments)) {
    TreeNode* group = tree_.find(id);
    if (group == nullptr || emptied.contains(id)) continue;
    for (TreeNode* each : group->family()) {
      emptied.insert(each->id);
      if (each->synth) free(*each);
    }
  }
}

void Dialect::run(Arguments& arguments) {
  std::vector<std::pair<TreeNode*, bool>> changes;
  while (!arguments.done()) {
    TreeNode* node = readNode(arguments);
    changes.emplace_back(node, arguments.number("FLAG") != 0);
  }
  for (const auto& [node, isRunning] : changes) {
    if (node == nullptr || node->isRunning == isRunning) continue;
    node->isRunning = isRunning;
    announce(isRunning ? "/n_on" : "/n_off", *node);
  }
  const bool isOne = changes.size() == 1 && changes[0].first != nullptr;
  updateRunning(isOne ? *changes[0].first : *tree_.find(0));
}

void Dialect::query(Arguments& arguments) {
  for (const int id : readNodes(arguments)) reply({"/n_info", tree_.find(id)->info()});
}

void Dialect::queryTree(Arguments& arguments) {
  TreeNode& group = readTarget(arguments);
  const bool withControls = arguments.numberIfGiven("FLAG").value_or(0) != 0;
  std::vector<Argument> words{std::int64_t{withControls ? 1 : 0}};
  for (const TreeNode* node : group.family()) {
    words.insert(words.end(),
                 {std::int64_t{node->id}, node->synth ? -1 : std::ssize(node->children)});
    if (!node->synth) continue;
    words.emplace_back(node->synth->name());
    if (!withControls) continue;
    words.emplace_back(std::ssize(node->synth->controls()));
    for (const auto& [name, control] : node->synth->controls()) {
      words.emplace_back(name);
      words.push_back(control.bus ? Argument(fmt::format("c{}", *control.bus))
                                  : static_cast<float>(control.value));
    }
  }
  reply({"/g_queryTree.reply", std::move(words)});
}

/// scsynth prints it on its own console, and so do we, in one line.
void Dialect::dumpTree(Arguments& arguments) {
  constexpr std::size_t kLongestLine = 4'000;
  std::string text = "sclang's nodes:";
  for (const TreeNode* node : readTarget(arguments).family()) {
    if (text.size() > kLongestLine) break;
    if (node->synth) {
      text += fmt::format(" {} {} in {};", node->id, quote(node->synth->name()), node->parent->id);
    }
    if (!node->children.empty()) text += fmt::format(" group {};", node->id);
  }
  host_.inform(text);
}

}  // namespace polebank::protocol::scsynth
