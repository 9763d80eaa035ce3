#include "protocol/scsynth/call.h"

#include <exception>
#include <limits>

#include "protocol/osc/packet.h"

namespace polebank::protocol::scsynth {

void Call::reply(const Message& answer) const {
  if (encodeMessage(answer).size() > kMaxPacketBytes) {
    throw Refusal("the answer would be larger than the limit of {} bytes", kMaxPacketBytes);
  }
  replies.send(sender, answer);
}

/// sclang sends a 0 where there is none.
Host::Step Call::readCompletion() {
  const auto* blob =
      arguments.done() ? nullptr : std::get_if<OtherArgument>(&arguments.any("MESSAGE"));
  if (blob == nullptr || blob->bytes.empty()) return [] {};
  return [carryOut = carryOut, messages = decodePacket(blob->bytes)] {
    std::exception_ptr first;
    for (const TimedMessage& timed : messages) {
      try {
        carryOut(timed.message);
      } catch (const Refusal&) {
        if (!first) first = std::current_exception();
      }
    }
    if (first) std::rethrow_exception(first);
  };
}

int Call::readNewId() {
  const int id = arguments.integer("ID", -1, std::numeric_limits<int>::max());
  return id == -1 ? nodes.chooseId() : id;
}

AddAction Call::readAction() {
  return static_cast<AddAction>(arguments.done() ? 0 : arguments.integer("ACTION", 0, 4));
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
