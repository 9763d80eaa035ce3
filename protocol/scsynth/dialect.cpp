#include "protocol/scsynth/dialect.h"

#include <algorithm>
#include <utility>

#include "engine/control/synth_keeper.h"
#include "protocol/scsynth/call.h"
#include "protocol/scsynth/synth_news.h"
#include "protocol/scsynth/unsupported.h"

namespace polebank::protocol::scsynth {
namespace {

constexpr int kMaxCompletionDepth = 64;

const Handler& handlerOf(const std::string& address) {
  for (const auto family : {synthCommands(), nodeCommands(), controlCommands(), busCommands(),
                            treeQueries(), serverCommands(), definitionCommands(), sampleCommands(),
                            soundFileCommands(), fillCommands()}) {
    const auto found = std::ranges::find(family, address, &Handler::name);
    if (found != family.end()) return *found;
  }
  throw Unsupported("scsynth's command {} is not supported", printable(address));
}

}  // namespace

Dialect::Dialect(Controller& controller, Host& host, const Replies& replies, Route route)
    : controller_(controller),
      host_(host),
      replies_(replies),
      route_(std::move(route)),
      notify_([this](const Message& news) { logins_.notify(replies_, news); }),
      definitions_(controller),
      nodes_(controller.synths(), notify_) {}

void Dialect::carryOut(const Message& message, const Peer& sender) {
  const Handler& handler = handlerOf(message.address);
  if (handler.isAsynchronous) {
    host_.inTurn(message, sender, [=, this] { handle(handler, message, sender); });
    return;
  }
  try {
    handle(handler, message, sender);
  } catch (const Unsupported&) {
    throw;  // scsynth would have played it, so it is not among the errors that were expected
  } catch (const Refusal&) {
    if (!errors_.areOff(sender, controller_.frame())) throw;
  }
}

void Dialect::handle(const Handler& handler, const Message& message, const Peer& sender) {
  Call call{.message = message,
            .arguments = Arguments(message, handler.usage),
            .sender = sender,
            .controller = controller_,
            .host = host_,
            .replies = replies_,
            .logins = logins_,
            .errors = errors_,
            .definitions = definitions_,
            .nodes = nodes_,
            .buffers = buffers_,
            .carryOut = [this, sender](const Message& next) { complete(next, sender); }};
  handler.carryOut(call);
}

/// Where all is done at once, as in a render, completion messages nest on the stack.
void Dialect::complete(const Message& message, const Peer& sender) {
  if (depth_ == kMaxCompletionDepth) {
    throw Refusal("completion messages are nested past the limit of {}", kMaxCompletionDepth);
  }
  ++depth_;
  try {
    route_(message, sender);
  } catch (...) {
    --depth_;
    throw;
  }
  --depth_;
}

void Dialect::poll() {
  for (const SynthNews& news : controller_.synths().takeNews()) {
    followUp(news, nodes_, host_, notify_);
  }
  nodes_.followBuses();
  buffers_.poll();
}

void Dialect::forget(const Peer& peer) {
  logins_.forget(peer);
  errors_.forget(peer);
}

}  // namespace polebank::protocol::scsynth
