// The commands that show Synths and Groups.
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "protocol/scsynth/call.h"

namespace polebank::protocol::scsynth {
namespace {

void queryNodes(Call& call) {
  for (const int id : call.readNodes()) call.reply({"/n_info", call.nodes.find(id)->info()});
}

void queryTree(Call& call) {
  TreeNode& group = call.readTarget();
  const bool withControls = call.arguments.numberIfGiven("FLAG").value_or(0) != 0;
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
  call.reply({"/g_queryTree.reply", std::move(words)});
}

/// scsynth prints it on its own console, and so do we, in one line.
void dumpTree(Call& call) {
  constexpr std::size_t kLongestLine = 4'000;
  std::string text = "sclang's nodes:";
  for (const TreeNode* node : call.readTarget().family()) {
    if (text.size() > kLongestLine) break;
    if (node->synth) {
      text += fmt::format(" {} {} in {};", node->id, quote(node->synth->name()), node->parent->id);
    }
    if (!node->children.empty()) text += fmt::format(" group {};", node->id);
  }
  call.host.inform(text);
}

}  // namespace

std::span<const Handler> treeQueries() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/n_query", "ID...", queryNodes},
      {"/g_queryTree", "[ID FLAG]...", queryTree},
      {"/g_dumpTree", "[ID FLAG]...", dumpTree},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
