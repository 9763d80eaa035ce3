#include "server/net/tcp_connection.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <array>
#include <cerrno>
#include <utility>

#include "engine/refusal.h"
#include "protocol/osc/packet.h"
#include "server/net/guest.h"

namespace polebank::server {
namespace {

/// How long it takes says nothing of how much was right.
bool isPassword(std::string_view packet, std::string_view password) {
  const std::string_view given = packet.substr(0, packet.find('\0'));
  unsigned difference = given.size() == password.size() ? 0 : 1;
  for (std::size_t i = 0; i < given.size(); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ password[i % password.size()]);
  }
  return difference == 0;
}

}  // namespace

TcpConnection::TcpConnection(io::Descriptor socket, const protocol::Peer& peer,
                             std::string password)
    : socket_(std::move(socket)), peer_(peer), password_(std::move(password)) {
  socket_.setOption(IPPROTO_TCP, TCP_NODELAY, 1);
  // A phone that leaves the network says nothing. This finds out within a minute.
  socket_.setOption(SOL_SOCKET, SO_KEEPALIVE, 1);
  socket_.setOption(IPPROTO_TCP, TCP_KEEPIDLE, 20);
  socket_.setOption(IPPROTO_TCP, TCP_KEEPINTVL, 10);
  socket_.setOption(IPPROTO_TCP, TCP_KEEPCNT, 3);
}

std::optional<std::string> TcpConnection::receive() {
  std::optional<std::string> packet = nextPacket();
  if (packet && !password_.empty()) {
    if (!isPassword(*packet, password_)) throw Refusal("it did not begin with the password");
    password_.clear();
    return std::nullopt;
  }
  if (!packet || std::exchange(hasSpoken_, true)) return packet;
  const std::optional<protocol::IpAddress> guest = guestIn(*packet);
  if (!guest) return packet;
  if (peer_.host.isLoopback()) peer_.host = *guest;
  send(protocol::encodeMessage({"/done", {"/guest"}}));
  return std::nullopt;
}

std::optional<std::string> TcpConnection::nextPacket() {
  if (!mayHaveMore_) return std::nullopt;
  if (std::optional<std::string> packet = framing_.next()) return packet;
  std::array<char, 16'384> bytes{};
  const ssize_t size = recv(socket_.get(), bytes.data(), bytes.size(), 0);
  if (size <= 0) {
    mayHaveMore_ = false;
    hasFinished_ = size == 0 || errno != EAGAIN;
    return std::nullopt;
  }
  framing_.append({bytes.data(), static_cast<std::size_t>(size)});
  return framing_.next();
}

void TcpConnection::send(std::string_view packet) {
  if (!isClogged()) unsent_ += framing_.frame(packet);
}

void TcpConnection::flush() {
  if (unsent_.empty() || isClogged()) return;
  const ssize_t sent = ::send(socket_.get(), unsent_.data(), unsent_.size(), MSG_NOSIGNAL);
  if (sent > 0) unsent_.erase(0, static_cast<std::size_t>(sent));
  if (sent < 0 && errno != EAGAIN) unsent_.clear();  // it has gone, which reading will show
}

}  // namespace polebank::server
