#include "server/live/responder.h"

#include <variant>

#include "engine/refusal.h"
#include "protocol/scsynth/command_names.h"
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
  fail(sender, address, reason, nullptr);
}

void Responder::refuse(const protocol::Peer& sender, const protocol::Message& command,
                       const std::string& reason) {
  const std::string address = protocol::scsynth::spellOut(command.address);
  const bool namesFile = address.starts_with("/b_allocRead") || address.starts_with("/b_read") ||
                         address == "/b_write";
  const bool hasNumber =
      !command.arguments.empty() && std::holds_alternative<std::int64_t>(command.arguments[0]);
  fail(sender, address, reason, namesFile && hasNumber ? command.arguments.data() : nullptr);
}

void Responder::fail(const protocol::Peer& sender, const std::string& address,
                     const std::string& reason, const protocol::Argument* buffer) {
  ++refused_;
  const std::string what = address.empty() ? "a packet" : printable(address);
  log_.warn(logsAsScsynth() ? fmt::format("{}{} {}", kFailureInServer, what, reason)
                            : fmt::format("refused {} from {}: {}", what,
                                          sender.isNobody() ? "MIDI" : sender.host.text(), reason));
  // Two servers that were pointed at each other would otherwise trade refusals for ever.
  if (address == "/fail" || address.empty()) return;
  protocol::Message answer{"/fail", {printable(address, 256), reason}};
  if (buffer != nullptr) answer.arguments.push_back(*buffer);
  send(sender, answer);
}

void Responder::refuseMidi(const std::string& reason) {
  ++refused_;
  log_.warn(fmt::format("refused what MIDI asked for: {}", reason));
}

void Responder::poll(const std::function<void()>& followUp) {
  // They are counted first, since more may pass meanwhile.
  std::size_t ready = 0;
  while (ready < deferred_.size() && controller_.hasPassed(deferred_[ready].fence)) ++ready;
  followUp();
  for (; ready > 0; --ready, deferred_.pop_front()) {
    send(deferred_.front().peer, deferred_.front().message);
  }
}

}  // namespace polebank::server
