// A router with clients that are listened to.
#pragma once

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "protocol/pole/line.h"
#include "tests/support/simulated_server.h"

namespace polebank::test {

constexpr protocol::Peer connectedPeer(std::uint16_t number) {
  protocol::Peer peer = localPeer(number);
  peer.connection = number;
  return peer;
}

class Watching : private protocol::Host {
 public:
  static constexpr protocol::Peer kClient = connectedPeer(1);
  using Messages = std::vector<protocol::Message>;

  explicit Watching(const Format& format = {}) : engine_(format) {}

  /// Throws if a line is refused.
  void send(const std::string& lines, const protocol::Peer& sender = kClient) {
    for (const protocol::TimedMessage& each : protocol::decodePacket(bundleOf({}, lines))) {
      router_.carryOut(each.message, sender);
    }
  }

  /// In blocks, with a round of the control thread after each. Returns the left channel.
  Samples play(double seconds) {
    constexpr std::size_t kBlock = 200;
    Samples left;
    while (std::ssize(left) < engine_.format().frames(seconds)) {
      Samples block(2 * kBlock);
      engine_.renderInStep(block);
      std::ranges::copy(deinterleave(block, 2).left(), std::back_inserter(left));
      engine_.controller().seek(engine_.nextFrame());
      router_.poll(engine_.nextFrame());
    }
    return left;
  }

  /// What has been sent since the last call.
  Messages take() { return std::exchange(sent_, {}); }

  std::vector<std::string> takeLines() {
    std::vector<std::string> lines;
    std::ranges::transform(take(), std::back_inserter(lines), protocol::formatMessage);
    return lines;
  }

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] protocol::Router& router() { return router_; }

 private:
  void send(const protocol::Peer& /*peer*/, const protocol::Message& message) override {
    sent_.push_back(message);
  }

  Engine engine_;
  protocol::Router router_{engine_.controller(), *this};
  Messages sent_;
};

inline const std::string& textAt(const protocol::Message& message, std::size_t place) {
  return std::get<std::string>(message.arguments.at(place));
}

inline double numberAt(const protocol::Message& message, std::size_t place) {
  return protocol::numberIn(message.arguments.at(place)).value_or(-1e30);
}

}  // namespace polebank::test
