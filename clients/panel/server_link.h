#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "clients/panel/poller.h"
#include "io/socket_address.h"
#include "protocol/osc/stream_framing.h"

namespace polebank::clients::panel {

/// A connection to the synthesizer that never waits, and is made again whenever it is lost. Its
/// notes are tethered, so they end with it even if the panel is killed.
class ServerLink {
 public:
  /// None of these may destroy the link.
  struct Events {
    std::function<void()> onOnline;
    /// Not told again while the reason stays the same.
    std::function<void(const std::string& reason)> onOffline;
    std::function<void(std::string packet)> onPacket;
  };

  /// For a `guest`, nothing is sent until the server has agreed to treat it as that machine.
  ServerLink(Poller& poller, const io::SocketAddress& server,
             std::optional<protocol::IpAddress> guest, Events events);
  ServerLink(const ServerLink&) = delete;
  ServerLink& operator=(const ServerLink&) = delete;
  ~ServerLink() { poller_.forget(socket_); }

  /// Call it at once, and then a few times a second.
  void keepUp(double now);

  /// Nothing, unless the last try to reach the server has failed.
  [[nodiscard]] const std::optional<std::string>& whyOffline() const { return whyOffline_; }

  /// While the first try is under way it is kept for then. While offline it is dropped.
  void send(std::string_view packet);
  [[nodiscard]] std::size_t unsent() const { return unsent_.size() + kept_.size(); }

 private:
  enum class State : std::uint8_t { kClosed, kAwaitsGuest, kAwaitsTether, kOnline };

  void open(double now);
  void flush();
  void read();
  void hearGreeting(const std::string& packet);
  void fail(int error);
  void close(const std::string& reason);

  Poller& poller_;
  io::SocketAddress server_;
  std::optional<protocol::IpAddress> guest_;
  Events events_;
  State state_ = State::kClosed;
  double openedAt_ = 0;
  std::optional<std::string> whyOffline_;
  io::Descriptor socket_;
  protocol::StreamFraming framing_;
  std::string kept_;
  std::string unsent_;
  bool awaitsRoom_ = false;
};

}  // namespace polebank::clients::panel
