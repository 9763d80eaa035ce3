#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "io/descriptor.h"
#include "io/socket_address.h"
#include "protocol/osc/packet.h"
#include "protocol/osc/stream_framing.h"

namespace polebank::clients {

class NoServer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Of HOST:PORT, HOST, PORT or [IPv6]:PORT. Throws a Refusal.
io::SocketAddress serverAddress(const std::string& server);

/// Talks to one server over UDP. The socket is connected, so the system says at once if nobody is
/// listening, and nobody else can answer. Every method can throw NoServer.
class Client {
 public:
  /// See `serverAddress`.
  explicit Client(const std::string& server) : Client(server, SOCK_DGRAM) {}

  /// A second connection, for answers that are too many or too large for UDP.
  [[nodiscard]] Client overTcp() const { return {name_, SOCK_STREAM}; }

  [[nodiscard]] bool isOnThisMachine() const;

  void send(const protocol::Message& message) const {
    allowTimeFor(message);
    sendPacket(protocol::encodeMessage(message));
  }
  void sendPacket(const std::string& bytes) const;

  /// Once the server has been asked to read sound files, its answers are waited for much longer.
  void allowTimeFor(const protocol::Message& message) const;

  /// The next message, or nothing once `seconds` have passed or a signal has come.
  [[nodiscard]] std::optional<protocol::Message> receive(double seconds) const;

  /// Waits until all that was sent for right now has taken effect. Returns what came meanwhile.
  std::vector<protocol::Message> sync();

  /// Like `sync`, but only until the server has read it all, which is sooner.
  [[nodiscard]] std::vector<protocol::Message> catchUp() const;

  /// Sends `message` and returns its answers, which may be a /fail.
  std::vector<protocol::Message> ask(const protocol::Message& message);

 private:
  Client(const std::string& server, int type);

  [[nodiscard]] std::vector<protocol::Message> receiveUntil(
      const std::function<bool(const protocol::Message&)>& isAwaited) const;
  [[noreturn]] void giveUp(int error) const;

  std::string name_;
  io::Descriptor socket_;
  mutable std::optional<protocol::StreamFraming> stream_;  ///< over TCP
  mutable bool mayBeReading_ = false;
  std::int64_t syncs_ = 0;
};

/// "ADDRESS: REASON" if `message` is a /fail.
std::optional<std::string> failureIn(const protocol::Message& message);

}  // namespace polebank::clients
