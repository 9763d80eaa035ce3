#include "clients/panel/server_link.h"

#include <netinet/tcp.h>

#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include "engine/refusal.h"
#include "protocol/osc/packet.h"

namespace polebank::clients::panel {

ServerLink::ServerLink(Poller& poller, const io::SocketAddress& server,
                       std::optional<protocol::IpAddress> guest, Events events)
    : poller_(poller), server_(server), guest_(guest), events_(std::move(events)) {}

void ServerLink::keepUp(double now) {
  constexpr double kPatienceSeconds = 3;
  if (state_ == State::kClosed) {
    open(now);
  } else if (state_ != State::kOnline && now > openedAt_ + kPatienceSeconds) {
    fail(ETIMEDOUT);
  }
}

void ServerLink::open(double now) {
  socket_ = io::Descriptor(socket(server_.family(), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket_.get() < 0 ||
      (connect(socket_.get(), server_.get(), server_.length) != 0 && errno != EINPROGRESS)) {
    fail(errno);
    return;
  }
  // A server on a machine that loses its power says nothing.
  constexpr int kLongestSilenceMilliseconds = 10'000;
  socket_.setOption(SOL_SOCKET, SO_KEEPALIVE, 1);
  socket_.setOption(IPPROTO_TCP, TCP_KEEPIDLE, 5);
  socket_.setOption(IPPROTO_TCP, TCP_KEEPINTVL, 1);
  socket_.setOption(IPPROTO_TCP, TCP_USER_TIMEOUT, kLongestSilenceMilliseconds);
  socket_.setOption(IPPROTO_TCP, TCP_NODELAY, 1);
  poller_.watch(socket_, [this] {
    flush();
    read();
  });

  openedAt_ = now;
  state_ = guest_ ? State::kAwaitsGuest : State::kAwaitsTether;
  if (guest_) unsent_ += framing_.frame(protocol::encodeMessage({"/guest", {guest_->text()}}));
  unsent_ += framing_.frame(protocol::encodeMessage({"/notes.tether", {}}));
  flush();
}

void ServerLink::send(std::string_view packet) {
  if (state_ == State::kOnline) {
    unsent_ += framing_.frame(packet);
    flush();
  } else if (!whyOffline_) {
    kept_ += framing_.frame(packet);
  }
}

void ServerLink::flush() {
  if (unsent_.empty()) return;
  const ssize_t sent = ::send(socket_.get(), unsent_.data(), unsent_.size(), MSG_NOSIGNAL);
  if (sent < 0 && errno != EAGAIN) {
    fail(errno);
    return;
  }
  if (sent > 0) unsent_.erase(0, static_cast<std::size_t>(sent));
  if (std::exchange(awaitsRoom_, !unsent_.empty()) != !unsent_.empty()) {
    poller_.awaitRoom(socket_, awaitsRoom_);
  }
}

void ServerLink::read() {
  if (state_ == State::kClosed) return;
  std::array<char, 65'536> bytes;
  const ssize_t size = recv(socket_.get(), bytes.data(), bytes.size(), 0);
  if (size <= 0) {
    if (size == 0 || errno != EAGAIN) fail(size == 0 ? ECONNRESET : errno);
    return;
  }
  framing_.append({bytes.data(), static_cast<std::size_t>(size)});
  try {
    while (std::optional<std::string> packet = framing_.next()) {
      state_ == State::kOnline ? events_.onPacket(std::move(*packet)) : hearGreeting(*packet);
    }
  } catch (const Refusal& refusal) {
    close(fmt::format("{} is not a Polebank server: {}", server_.peer().name(), refusal.what()));
  }
}

void ServerLink::hearGreeting(const std::string& packet) {
  const bool isGuests = state_ == State::kAwaitsGuest;
  if (packet != protocol::encodeMessage({"/done", {isGuests ? "/guest" : "/notes.tether"}})) {
    close(fmt::format("the server at {} is older than the panel; start it again from this version",
                      server_.peer().name()));
    return;
  }
  state_ = isGuests ? State::kAwaitsTether : State::kOnline;
  if (isGuests) return;
  whyOffline_.reset();
  unsent_ += std::exchange(kept_, {});
  events_.onOnline();
  flush();
}

void ServerLink::fail(int error) {
  close(fmt::format("no server answers at {} ({}); start one with 'polebank serve'",
                    server_.peer().name(), std::generic_category().message(error)));
}

void ServerLink::close(const std::string& reason) {
  poller_.forget(socket_);
  socket_ = io::Descriptor();
  state_ = State::kClosed;
  framing_ = {};
  kept_.clear();
  unsent_.clear();
  awaitsRoom_ = false;
  if (std::exchange(whyOffline_, reason) != reason) events_.onOffline(reason);
}

}  // namespace polebank::clients::panel
