#include "protocol/scsynth/synth_news.h"

#include <cstdint>
#include <string>
#include <utility>

#include "protocol/scsynth/done_actions.h"

namespace polebank::protocol::scsynth {
namespace {

Message reportOf(std::string address, int node, const SynthNews& news) {
  Message message{std::move(address), {std::int64_t{node}, std::int64_t{news.number}}};
  message.arguments.insert(message.arguments.end(), news.values.begin(), news.values.end());
  return message;
}

/// scsynth sends SendReply's text as it is, and sclang adds a slash that is missing.
std::string addressOf(const std::string& text) {
  return (text.starts_with('/') ? "" : "/") + text.substr(0, text.find('\0'));
}

std::string printoutOf(const SynthNews& news) {
  std::string text = printable(news.text, NewsQueue::kLongestText);
  const char* separator = ": ";
  for (const float value : news.values) {
    text += fmt::format("{}{:g}", std::exchange(separator, " "), value);
  }
  return text;
}

}  // namespace

void followUp(const SynthNews& news, Nodes& nodes, Host& host, const Nodes::Announce& notify) {
  using enum SynthNews::Kind;
  const Nodes::Trace* trace = nodes.traceOf(news.synth);
  if (trace == nullptr) return;
  switch (news.kind) {
    case kEnded:
      if (trace->node != nullptr) actOnNeighbours(nodes, *trace->node, news.number);
      nodes.synthEnded(news.synth);
      break;
    case kPaused:
      if (trace->node != nullptr) nodes.notePause(*trace->node);
      break;
    case kTrigger: notify(reportOf("/tr", trace->id, news)); break;
    case kReply: notify(reportOf(addressOf(news.text), trace->id, news)); break;
    case kPrint:
      host.inform(printoutOf(news));
      if (news.number >= 0) notify(reportOf("/tr", trace->id, news));
      break;
    case kFreeNode:
      if (TreeNode* node = nodes.find(news.number)) nodes.free(*node);
      break;
    case kRunNode:
      nodes.setRunning({{nodes.find(news.number), !news.values.empty() && news.values[0] != 0}});
      break;
    case kFault:
      host.warn(fmt::format(
          "a Synth of {} has run away, and its samples are muted while they are huge or not finite",
          quote(trace->name)));
      break;
  }
}

}  // namespace polebank::protocol::scsynth
