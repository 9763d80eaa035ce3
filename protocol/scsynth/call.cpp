#include "protocol/scsynth/call.h"

#include "protocol/osc/packet.h"

namespace polebank::protocol::scsynth {

void Call::reply(const Message& message) const {
  if (encodeMessage(message).size() > kMaxPacketBytes) {
    throw Refusal("the answer would be larger than the limit of {} bytes", kMaxPacketBytes);
  }
  replies.send(sender, message);
}

TreeNode& Call::readTarget() {
  return nodes.target(arguments.done() ? 0 : arguments.integer("TARGET"));
}

std::vector<int> Call::readNodes() {
  std::vector<int> ids;
  while (!arguments.done()) {
    if (const TreeNode* node = nodes.named(arguments.integer("ID"))) ids.push_back(node->id);
  }
  return ids;
}

}  // namespace polebank::protocol::scsynth
