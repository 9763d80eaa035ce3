// The commands that make Groups, and free, pause and move nodes. A list is done whole or not at
// all.
#include <array>
#include <set>
#include <utility>
#include <vector>

#include "protocol/scsynth/call.h"
#include "protocol/scsynth/group_plan.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr std::size_t kLongestNodeList = 1'024;

void checkListLength(std::size_t length) {
  if (length > kLongestNodeList) {
    throw Refusal("the message is past the limit of {} nodes in a list", kLongestNodeList);
  }
}

void newGroups(Call& call) {
  GroupPlan plan(call.nodes.tree());
  std::vector<Placing> groups;
  while (!call.arguments.done()) {
    const int id = call.readNewId();
    const AddAction action = call.readAction();
    int target = call.arguments.done() ? 0 : call.arguments.integer("TARGET");
    if (!plan.makes(target)) target = call.nodes.target(target).id;
    const bool exists = plan.makes(id) || call.nodes.find(id) != nullptr;
    if (exists && Logins::isDefaultGroup(id)) continue;  // every client makes them all
    plan.add(id, action, target);
    groups.push_back({id, action, target});
    checkListLength(groups.size());
  }
  for (const auto& [id, action, target] : groups) {
    call.nodes.addGroup(id, action, *call.nodes.find(target));
  }
}

void freeNodes(Call& call) {
  for (const int id : call.readNodes()) {
    if (TreeNode* node = call.nodes.find(id)) call.nodes.free(*node);
  }
}

void freeChildren(Call& call) {
  for (const int id : call.readNodes()) {
    if (TreeNode* group = call.nodes.find(id)) call.nodes.freeChildren(*group);
  }
}

void freeSynthsWithin(Call& call) {
  std::set<int> emptied;
  for (const int id : call.readNodes()) {
    TreeNode* group = call.nodes.find(id);
    if (group == nullptr || emptied.contains(id)) continue;
    for (const TreeNode* each : group->family()) emptied.insert(each->id);
    call.nodes.freeSynthsWithin(*group);
  }
}

void giveUpIds(Call& call) {
  while (!call.arguments.done()) {
    const int id = call.arguments.integer("ID");
    TreeNode* node = id == -1 ? call.nodes.named(id) : call.nodes.find(id);
    if (node != nullptr) call.nodes.takeIdFrom(*node);
  }
}

void runNodes(Call& call) {
  std::vector<std::pair<TreeNode*, bool>> changes;
  while (!call.arguments.done()) {
    TreeNode* node = call.nodes.named(call.arguments.integer("ID"));
    changes.emplace_back(node, call.arguments.number("FLAG") != 0);
  }
  call.nodes.setRunning(changes);
}

/// As on scsynth, a node that is to stand beside itself stays where it is.
void moveNodes(Call& call, std::vector<Placing> moves) {
  checkListLength(moves.size());
  std::erase_if(moves, [](const Placing& move) {
    return move.id == move.target &&
           (move.action == AddAction::kBefore || move.action == AddAction::kAfter);
  });
  call.nodes.moveAll(moves);
}

template <AddAction kAction>
void movePairs(Call& call) {
  constexpr bool kTargetComesFirst = kAction == AddAction::kHead || kAction == AddAction::kTail;
  std::vector<Placing> moves;
  while (!call.arguments.done()) {
    TreeNode* node = call.nodes.named(call.arguments.integer("ID"));
    TreeNode* target = call.nodes.named(call.arguments.integer("ID"));
    if (kTargetComesFirst) std::swap(node, target);
    if (node != nullptr && target != nullptr) moves.push_back({node->id, kAction, target->id});
  }
  moveNodes(call, std::move(moves));
}

void orderNodes(Call& call) {
  auto action = static_cast<AddAction>(call.arguments.integer("ACTION", 0, 3));
  int target = call.readTarget().id;
  std::vector<Placing> moves;
  for (const int id : call.readNodes()) {
    moves.push_back({id, std::exchange(action, AddAction::kAfter), std::exchange(target, id)});
  }
  moveNodes(call, std::move(moves));
}

}  // namespace

std::span<const Handler> nodeCommands() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/s_noid", "ID...", giveUpIds},
      {"/g_new", "[ID ACTION TARGET]...", newGroups},
      {"/p_new", "[ID ACTION TARGET]...", newGroups},
      {"/n_free", "ID...", freeNodes},
      {"/g_freeAll", "ID...", freeChildren},
      {"/g_deepFree", "ID...", freeSynthsWithin},
      {"/n_run", "[ID FLAG]...", runNodes},
      {"/n_before", "[ID TARGET]...", movePairs<AddAction::kBefore>},
      {"/n_after", "[ID TARGET]...", movePairs<AddAction::kAfter>},
      {"/g_head", "[TARGET ID]...", movePairs<AddAction::kHead>},
      {"/g_tail", "[TARGET ID]...", movePairs<AddAction::kTail>},
      {"/n_order", "ACTION TARGET ID...", orderNodes},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
