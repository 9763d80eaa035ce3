#include "clients/polectl/client.h"

#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <system_error>

#include "engine/refusal.h"
#include "protocol/native/named_file.h"
#include "protocol/pole/line.h"

namespace polebank::clients {
namespace {

constexpr std::chrono::seconds kPatience{3};
constexpr std::chrono::seconds kPatienceForSounds{60};

std::pair<std::string, int> splitHostAndPort(const std::string& server) {
  std::string host = server;
  std::string port = std::to_string(protocol::kDefaultPort);
  const std::size_t colon = server.rfind(':');
  if (!server.empty() && server.find_first_not_of("0123456789") == std::string::npos) {
    host = "";
    port = server;
  } else if (colon != std::string::npos &&
             (server.find(':') == colon || server[colon - 1] == ']')) {
    host = server.substr(0, colon);
    port = server.substr(colon + 1);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  const protocol::Argument parsed = protocol::parseWord(port);
  const auto* number = std::get_if<std::int64_t>(&parsed);
  if (number == nullptr || *number < 1 || *number > 65'535) {
    throw Refusal("the server's port must be from 1 to 65535, not {}", quote(port));
  }
  return {host.empty() ? "127.0.0.1" : host, static_cast<int>(*number)};
}

}  // namespace

io::SocketAddress serverAddress(const std::string& server) {
  const auto [host, port] = splitHostAndPort(server);
  return io::SocketAddress::resolve(host, port);
}

Client::Client(const std::string& server, int type) : name_(server) {
  io::SocketAddress address = serverAddress(server);
  socket_ = io::Descriptor(socket(address.family(), type | SOCK_CLOEXEC, 0));
  const timeval patience{kPatience.count(), 0};
  setsockopt(socket_.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  if (socket_.get() < 0 || connect(socket_.get(), address.get(), address.length) != 0) {
    giveUp(errno);
  }
  if (type == SOCK_STREAM) {
    stream_.emplace();
    socket_.setOption(IPPROTO_TCP, TCP_NODELAY, 1);
  } else {
    socket_.setOption(SOL_SOCKET, SO_RCVBUF, 4 << 20);  // a score can draw thousands of answers
  }
}

void Client::giveUp(int error) const {
  throw NoServer(fmt::format("no server answers at {} ({}); start one with 'polebank serve'",
                             printable(name_), std::generic_category().message(error)));
}

void Client::sendPacket(const std::string& bytes) const {
  if (bytes.size() > protocol::kMaxPacketBytes) {
    throw Refusal("the message is larger than the limit of {} bytes", protocol::kMaxPacketBytes);
  }
  const std::string framed = stream_ ? stream_->frame(bytes) : bytes;
  if (::send(socket_.get(), framed.data(), framed.size(), MSG_NOSIGNAL) < 0) giveUp(errno);
}

std::optional<protocol::Message> Client::receive(double seconds) const {
  std::optional<std::string> packet = stream_ ? stream_->next() : std::nullopt;
  if (!packet) {
    pollfd waited{socket_.get(), POLLIN, 0};
    if (poll(&waited, 1, static_cast<int>(std::ceil(std::max(seconds, 0.0) * 1000))) <= 0) {
      return std::nullopt;
    }
    std::string bytes(protocol::kMaxPacketBytes, '\0');
    const ssize_t size = recv(socket_.get(), bytes.data(), bytes.size(), 0);
    if (size < 0 || (size == 0 && stream_)) giveUp(size < 0 ? errno : ECONNRESET);
    bytes.resize(static_cast<std::size_t>(size));
    if (stream_) stream_->append(bytes);
    packet = stream_ ? stream_->next() : std::move(bytes);
  }
  if (!packet) return std::nullopt;
  std::vector<protocol::TimedMessage> messages = protocol::decodePacket(*packet);
  if (messages.empty()) return std::nullopt;
  return std::move(messages.front().message);
}

void Client::allowTimeFor(const protocol::Message& message) const {
  if (equalIgnoringCase(message.address, "/load") || protocol::fileNamedBy(message))
    mayBeReading_ = true;
}

bool Client::isOnThisMachine() const {
  return io::boundAddress(socket_).host.isLoopback();
}

std::vector<protocol::Message> Client::sync() {
  const protocol::Message synced{"/synced", {++syncs_}};
  send({"/sync", synced.arguments});
  return receiveUntil([&](const protocol::Message& message) { return message == synced; });
}

std::vector<protocol::Message> Client::catchUp() const {
  send({"/version", {}});
  return receiveUntil(
      [](const protocol::Message& message) { return message.address == "/version.reply"; });
}

std::vector<protocol::Message> Client::receiveUntil(
    const std::function<bool(const protocol::Message&)>& isAwaited) const {
  std::vector<protocol::Message> others;
  const auto deadline =
      std::chrono::steady_clock::now() + (mayBeReading_ ? kPatienceForSounds : kPatience);
  while (std::chrono::steady_clock::now() < deadline) {
    std::optional<protocol::Message> message = receive(0.1);
    if (message && isAwaited(*message)) return others;
    if (message) others.push_back(std::move(*message));
  }
  giveUp(ETIMEDOUT);
}

std::vector<protocol::Message> Client::ask(const protocol::Message& message) {
  send(message);
  return sync();
}

std::optional<std::string> failureIn(const protocol::Message& message) {
  if (message.address != "/fail") return std::nullopt;
  std::string text;
  for (const protocol::Argument& argument : message.arguments) {
    const auto* words = std::get_if<std::string>(&argument);
    text += text.empty() ? "" : ": ";
    text += words != nullptr ? printable(*words, std::string::npos)
                             : protocol::formatArgument(argument);
  }
  return text;
}

}  // namespace polebank::clients
