#pragma once

#include <string>
#include <vector>

#include "server/live/dispatcher.h"
#include "tests/support/studio.h"

namespace polebank::test {

constexpr protocol::Peer localPeer(std::uint16_t port) {
  protocol::Peer peer;
  peer.host.bytes.back() = 1;
  peer.port = port;
  return peer;
}

/// Encodes a line of .pole text, without its time, as an OSC message.
std::string osc(const std::string& line);

/// A bundle of each line of `lines`.
std::string bundleOf(protocol::Timetag time, const std::string& lines);

/// The server's control and audio threads, taking turns on a clock that the test winds.
class SimulatedServer {
 public:
  static constexpr int kBlock = 256;
  static constexpr protocol::Timetag kStart{std::uint64_t{4'000'000'000} << 32U};
  static constexpr protocol::Peer kClient = localPeer(1'000);

  explicit SimulatedServer(const std::string& score = "");

  /// One packet: a bundle for right now, or for `seconds` after the start.
  void send(const std::string& lines, const protocol::Peer& sender = kClient);
  void sendAt(double seconds, const std::string& lines);
  void sendPacket(const std::string& bytes, const protocol::Peer& sender = kClient);

  void runUntil(double seconds);
  void runFor(double seconds) { runUntil(now() + seconds); }
  [[nodiscard]] double now() const { return engine_.format().seconds(engine_.nextFrame()); }

  /// What has been sent to a port since the last call, as lines of text.
  std::vector<std::string> takeReplies(int port = kClient.port);
  double stat(const std::string& name);

  [[nodiscard]] Take take() const { return deinterleave(sound_, 2); }
  [[nodiscard]] server::Dispatcher& dispatcher() { return dispatcher_; }

 private:
  void beginRound();

  Engine engine_{{}};
  server::AudioThread audio_{engine_, nullptr};
  std::vector<std::pair<protocol::Peer, protocol::Message>> replies_;
  server::Dispatcher dispatcher_;
  Samples sound_;
};

}  // namespace polebank::test
