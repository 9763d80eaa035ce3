#pragma once

#include <optional>
#include <string>

#include "io/descriptor.h"
#include "protocol/osc/peer.h"
#include "protocol/osc/stream_framing.h"

namespace polebank::server {

/// One client over TCP. Nothing here ever waits for it.
class TcpConnection {
 public:
  /// A client with this much unread is taken to be dead.
  static constexpr std::size_t kMostUnsentBytes = std::size_t{8} << 20U;

  /// Unless `password` is empty, that must be the first packet, as on scsynth.
  TcpConnection(io::Descriptor socket, const protocol::Peer& peer, std::string password);

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  [[nodiscard]] const protocol::Peer& peer() const { return peer_; }

  /// Notes that there is something to read.
  void wake() { mayHaveMore_ = true; }
  [[nodiscard]] bool mayHaveMore() const { return mayHaveMore_; }

  /// The next packet, if a whole one has come. Throws a Refusal if the stream is not OSC, or
  /// the password is wrong. A first packet of /guest is dealt with here, and changes the peer.
  std::optional<std::string> receive();

  void send(std::string_view packet);
  void flush();

  [[nodiscard]] bool hasUnsent() const { return !unsent_.empty(); }
  [[nodiscard]] bool isClogged() const { return unsent_.size() > kMostUnsentBytes; }
  /// It has sent all that it will, though it may still be waiting for answers.
  [[nodiscard]] bool hasFinished() const { return hasFinished_; }

 private:
  std::optional<std::string> nextPacket();

  io::Descriptor socket_;
  protocol::Peer peer_;
  protocol::StreamFraming framing_;
  std::string password_;  ///< until it has been given
  std::string unsent_;
  bool mayHaveMore_ = true;
  bool hasFinished_ = false;
  bool hasSpoken_ = false;
};

}  // namespace polebank::server
