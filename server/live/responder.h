#pragma once

#include <deque>
#include <functional>

#include "engine/control/controller.h"
#include "protocol/osc/message.h"
#include "protocol/osc/peer.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// Answers senders: at once, once the sound has caught up, or with a refusal.
class Responder {
 public:
  using Send = std::function<void(const protocol::Peer&, const protocol::Message&)>;

  /// The controller and the log must outlive it.
  Responder(Send transport, Controller& controller, ThrottledLog& log)
      : transport_(std::move(transport)), controller_(controller), log_(log) {}

  void send(const protocol::Peer& peer, const protocol::Message& message) const;

  /// Holds it back until every command so far has taken effect.
  void sendWhenPlayed(const protocol::Peer& peer, const protocol::Message& message);

  /// Logs, counts and answers it. With no `address`, the packet could not be read.
  void refuse(const protocol::Peer& sender, const std::string& address, const std::string& reason);
  /// The same, with the buffer's number where scsynth gives it.
  void refuse(const protocol::Peer& sender, const protocol::Message& command,
              const std::string& reason);
  void refuseMidi(const std::string& reason);

  /// Sends what is no longer held back, after `followUp` has answered for what came before it.
  void poll(const std::function<void()>& followUp);

  [[nodiscard]] bool isWaiting() const { return !deferred_.empty(); }
  [[nodiscard]] std::int64_t refused() const { return refused_; }

 private:
  struct Deferred {
    std::uint64_t fence;
    protocol::Peer peer;
    protocol::Message message;
  };

  void fail(const protocol::Peer& sender, const std::string& address, const std::string& reason,
            const protocol::Argument* buffer);

  Send transport_;
  Controller& controller_;
  ThrottledLog& log_;
  std::deque<Deferred> deferred_;
  std::int64_t refused_ = 0;
};

}  // namespace polebank::server
