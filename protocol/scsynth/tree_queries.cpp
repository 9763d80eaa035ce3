// The commands that show Synths and Groups.
#include <array>
#include <ranges>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "protocol/osc/packet.h"
#include "protocol/scsynth/call.h"

namespace polebank::protocol::scsynth {
namespace {

void queryNodes(Call& call) {
  for (const int id : call.readNodes()) call.reply({"/n_info", call.nodes.find(id)->info()});
}

Message treeReplyOf(TreeNode& group, bool withControls) {
  std::vector<Argument> words{std::int64_t{withControls ? 1 : 0}};
  for (const TreeNode* node : group.family()) {
    words.insert(words.end(),
                 {std::int64_t{node->id}, node->synth ? -1 : std::ssize(node->children)});
    if (!node->synth) continue;
    words.emplace_back(node->synth->name());
    if (!withControls) continue;
    const std::vector<Synth::Shown> controls = node->synth->show();
    words.emplace_back(std::ssize(controls));
    for (const auto& [name, value] : controls) words.insert(words.end(), {name, value});
    if (words.size() > kMaxPacketBytes) break;  // it will be refused
  }
  return {"/g_queryTree.reply", std::move(words)};
}

/// With no pair it answers for the root.
void queryTrees(Call& call) {
  constexpr std::size_t kMostWords = 262'144;
  std::size_t words = 0;
  do {
    TreeNode& group = call.readTarget();
    const Message reply = treeReplyOf(group, call.arguments.numberIfGiven("FLAG").value_or(0) != 0);
    words += reply.arguments.size();
    if (words > kMostWords) throw Refusal("the answers are past the limit of {} items", kMostWords);
    call.reply(reply);
  } while (!call.arguments.done());
}

std::string controlsLineOf(const Synth& synth) {
  std::string line;
  for (const auto& [name, value] : synth.show()) {
    if (const auto* text = std::get_if<std::string>(&name)) line += " " + printable(*text) + ":";
    const auto* bus = std::get_if<std::string>(&value);
    line += bus != nullptr ? " " + *bus : fmt::format(" {:g}", numberIn(value).value_or(0));
  }
  return line;
}

/// In scsynth's layout, a node to a line.
void printTree(const TreeNode& top, bool withControls, std::string& text) {
  constexpr std::size_t kLongestPrintout = 65'536;
  constexpr std::size_t kIndent = 3;
  for (std::vector waiting{std::pair(&top, std::size_t{0})}; !waiting.empty();) {
    if (text.size() > kLongestPrintout) {
      if (!text.ends_with("\n...")) text += "\n...";
      return;
    }
    const auto [node, indent] = waiting.back();
    waiting.pop_back();
    if (!text.empty()) text += '\n';
    text.append(indent, ' ');
    if (node->synth) {
      text += fmt::format("{} {}", node->id, printable(node->synth->name()));
      if (withControls) text += "\n " + std::string(indent, ' ') + controlsLineOf(*node->synth);
    } else {
      text += indent == 0 ? fmt::format("NODE TREE Group {}", node->id)
                          : fmt::format("{} group", node->id);
    }
    for (const TreeNode* child : std::views::reverse(node->children)) {
      waiting.emplace_back(child, indent + kIndent);
    }
  }
}

/// In pieces that the log takes whole.
void printLines(Host& host, std::string_view text) {
  constexpr std::size_t kLongestPiece = 3'000;
  while (!text.empty()) {
    std::size_t end = text.size() <= kLongestPiece ? text.size() : text.rfind('\n', kLongestPiece);
    if (end == std::string_view::npos) end = kLongestPiece;
    host.inform(std::string(text.substr(0, end)));
    text.remove_prefix(end);
    if (text.starts_with('\n')) text.remove_prefix(1);
  }
}

void dumpTrees(Call& call) {
  std::string text;
  do {
    const TreeNode& group = call.readTarget();
    printTree(group, call.arguments.numberIfGiven("FLAG").value_or(0) != 0, text);
  } while (!call.arguments.done());
  printLines(call.host, text);
}

/// scsynth prints each UGen's values too, which only the audio thread has.
void traceNodes(Call& call) {
  std::string text;
  for (const int id : call.readNodes()) printTree(*call.nodes.find(id), true, text);
  printLines(call.host, text);
}

}  // namespace

std::span<const Handler> treeQueries() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"/n_query", "ID...", queryNodes},
      {"/g_queryTree", "[ID FLAG]...", queryTrees},
      {"/g_dumpTree", "[ID FLAG]...", dumpTrees},
      {"/n_trace", "ID...", traceNodes},
  });
  return kHandlers;
}

}  // namespace polebank::protocol::scsynth
