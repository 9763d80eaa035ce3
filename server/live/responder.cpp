#include "server/live/responder.h"

#include "engine/refusal.h"
#include "server/system/log.h"

namespace polebank::server {

void Responder::send(const protocol::Peer& peer, const protocol::Message& message) const {
  if (!peer.isNobody()) transport_(peer, message);
}

void Responder::sendWhenPlayed(const protocol::Peer& peer, const protocol::Message& message) {
  deferred_.push_back({controller_.fence(), peer, message});
}

void Responder::refuse(const protocol::Peer& sender, const std::string& address,
                       const std::string& reason) {
  ++refused_;
  const std::string what = address.empty() ? "a packet" : printable(address);
  log_.warn(logsAsScsynth() ? fmt::format("{}{} {}", kFailureInServer, what, reason)
                            : fmt::format("refused {} from {}: {}", what,
                                          sender.isNobody() ? "MIDI" : sender.host.text(), reason));
  // Two servers that were pointed at each other would otherwise trade refusals for ever.
  if (address != "/fail" && !address.empty()) {
    send(sender, {"/fail", {printable(address, 256), reason}});
  }
}

void Responder::refuseMidi(const std::string& reason) {
  ++refused_;
  log_.warn(fmt::format("refused what MIDI asked for: {}", reason));
}

void Responder::poll() {
  for (; isWaiting() && controller_.hasPassed(deferred_.front().fence); deferred_.pop_front()) {
    send(deferred_.front().peer, deferred_.front().message);
  }
}

}  // namespace polebank::server
