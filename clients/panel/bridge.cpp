#include "clients/panel/bridge.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/refusal.h"
#include "protocol/osc/packet.h"
#include "protocol/verbs.h"

namespace polebank::clients::panel {
namespace {

/// In either direction. A quarter of a second of four taps.
constexpr std::size_t kBackedUpBytes = 256 << 10;

/// A long message counts as one more for each of these.
constexpr double kBytesOfAMessage = 1'024;

}  // namespace

bool isOpenToGuests(const protocol::Message& message) {
  if (protocol::isQuit(message)) return false;
  return protocol::isVerb(message.address) || protocol::hasFormOfPath(message.address);
}

Bridge::Bridge(WebSocket& socket, const Client& client, Poller& poller,
               const io::SocketAddress& server, QueryService& queries)
    : socket_(socket),
      client_(client),
      link_(poller, server, client.guest,
            {.onOnline =
                 [this, name = server.peer().name()] {
                   tellPage({"/panel.online", {name, std::int64_t{client_.guest ? 1 : 0}}});
                 },
             .onOffline =
                 [this](const std::string& reason) { tellPage({"/panel.offline", {reason}}); },
             .onPacket = [this](const std::string& packet) { passBack(packet); }}) {
  if (!client.isPage) subscription_.emplace(queries, socket);
  link_.keepUp(lastHeard_);
}

/// A packet goes whole or not at all, as it came.
void Bridge::onBinary(std::string_view bytes) {
  noteHeard(static_cast<double>(bytes.size()) / kBytesOfAMessage);
  std::vector<protocol::TimedMessage> messages;
  try {
    messages = protocol::decodePacket(bytes);
  } catch (const Refusal& refusal) {
    refuse("", refusal.what());
  }
  noteHeard(static_cast<double>(std::max<std::size_t>(messages.size(), 1)));
  if (messages.empty()) return;
  for (const auto& [time, message] : messages) {
    if (!client_.guest || isOpenToGuests(message)) continue;
    refuse(message.address,
           "a visitor from the network may send only paths and Polebank's own messages, and not "
           "/quit");
    return;
  }
  if (const std::optional<std::string>& reason = link_.whyOffline()) {
    refuse(messages.front().message.address, *reason);
    return;
  }
  mayHoldNotes_ = true;
  link_.send(bytes);
}

void Bridge::onText(std::string_view text) {
  noteHeard(1 + static_cast<double>(text.size()) / kBytesOfAMessage);
  try {
    if (subscription_) subscription_->obey(text);
  } catch (const Refusal& refusal) {
    refuse("", refusal.what());
  }
}

void Bridge::noteHeard(double cost) {
  lastHeard_ = secondsNow();
  rate_.spend(cost, lastHeard_);
  regulate(lastHeard_);
}

/// Too fast a sender is held back and loses nothing, since what was dropped might be a release.
void Bridge::regulate(double now) {
  const bool reads = !rate_.isExceeded(now) && link_.unsent() < kBackedUpBytes;
  if (std::exchange(isReading_, reads) != reads) socket_.setReading(reads);
}

void Bridge::onTick(double now) {
  constexpr double kPingSeconds = 1;
  link_.keepUp(now);
  if (!isReading_) lastHeard_ = now;
  regulate(now);
  if (now >= lastPing_ + kPingSeconds) {
    lastPing_ = now;
    socket_.ping();
  }
  if (now > lastHeard_ + kReleaseAfterSeconds) releaseNotes();
  if (now > lastHeard_ + kCloseAfterSeconds) socket_.close();
}

/// The server would do so by itself once the link has closed, but only after a second.
void Bridge::releaseNotes() {
  if (std::exchange(mayHoldNotes_, false)) {
    link_.send(protocol::encodeMessage({"/notes.release", {}}));
  }
}

/// The server is always read, so a slow browser holds up nobody. It misses samples instead.
void Bridge::passBack(std::string_view packet) {
  if (socket_.unsent() > kBackedUpBytes && packet.starts_with("/tap.samples")) return;
  socket_.sendBinary(packet);
}

void Bridge::tellPage(const protocol::Message& message) {
  if (client_.isPage) socket_.sendBinary(protocol::encodeMessage(message));
}

void Bridge::refuse(const std::string& address, const std::string& reason) {
  socket_.sendBinary(protocol::encodeMessage({"/fail", {printable(address, 256), reason}}));
}

}  // namespace polebank::clients::panel
