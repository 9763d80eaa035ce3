#include "protocol/scsynth/dialect.h"

#include <algorithm>

#include "protocol/scsynth/call.h"

namespace polebank::protocol::scsynth {
namespace {

const Handler& handlerOf(const std::string& address) {
  for (const auto family :
       {nodeCommands(), controlCommands(), busCommands(), treeQueries(), serverCommands()}) {
    const auto found = std::ranges::find(family, address, &Handler::name);
    if (found != family.end()) return *found;
  }
  throw Refusal(
      "scsynth's command {} is not supported: there are no SynthDefs, buffers or audio buses here",
      printable(address));
}

}  // namespace

Dialect::Dialect(Controller& controller, Host& host, const Replies& replies)
    : controller_(controller),
      host_(host),
      replies_(replies),
      nodes_([this](const Message& news) { logins_.notify(replies_, news); }) {}

void Dialect::carryOut(const Message& message, const Peer& sender) {
  const Handler& handler = handlerOf(message.address);
  Call call{.arguments = Arguments(message, handler.usage),
            .sender = sender,
            .controller = controller_,
            .host = host_,
            .replies = replies_,
            .logins = logins_,
            .nodes = nodes_,
            .buses = buses_,
            .carryOut = [&](const Message& next) { carryOut(next, sender); }};
  handler.carryOut(call);
}

}  // namespace polebank::protocol::scsynth
