#include "server/net/network.h"

#include <poll.h>

#include <algorithm>
#include <chrono>
#include <system_error>
#include <thread>
#include <utility>

#include "engine/refusal.h"

namespace polebank::server {
namespace {

/// How long a client that has finished sending may wait for its answers.
constexpr double kLingerSeconds = 1;

class BusyPort : public Refusal {
 public:
  using Refusal::Refusal;
};

/// A host that `isOptional` is passed over unless its port is busy, as on a machine without IPv6.
void refuseToListen(const std::string& host, int port, std::error_code error, bool isOptional) {
  const std::string what =
      fmt::format("cannot listen on {} port {}: {}", quote(host), port, error.message());
  if (error == std::errc::address_in_use) {
    throw BusyPort("{}; stop the other server, or choose another {}", what,
                   logsAsScsynth() ? "port" : "--port");
  }
  if (!isOptional) throw Refusal("{}", what);
}

}  // namespace

Network::Network(const std::vector<std::string>& hosts, const Ports& ports, Access access)
    : access_(std::move(access)), password_(ports.password) {
  // A port that is free for UDP may be taken for TCP.
  constexpr int kMostTries = 20;
  const double end = steadySeconds() + ports.patienceSeconds;
  for (int tries = 1;; ++tries) {
    try {
      listenOn(hosts, ports);
      return;
    } catch (const BusyPort&) {
      if (ports.udp == 0 && tries < kMostTries) continue;
      if (steadySeconds() >= end) throw;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }
}

void Network::listenOn(const std::vector<std::string>& hosts, Ports ports) {
  udp_.clear();
  listeners_.clear();
  bound_.clear();
  const bool areSame = ports.udp == ports.tcp;
  for (const std::string& host :
       hosts.empty() ? std::vector<std::string>{"127.0.0.1", "::1"} : hosts) {
    int port = 0;
    try {
      if (ports.udp) {
        port = *ports.udp;
        bound_.push_back(udp_.emplace_back(io::SocketAddress::resolve(host, port)).address());
        ports.udp = bound_.back().port;
        if (areSame) ports.tcp = ports.udp;
      }
      if (ports.tcp) {
        port = *ports.tcp;
        listeners_.push_back(io::bindSocket(io::SocketAddress::resolve(host, port), SOCK_STREAM));
        if (!areSame) bound_.push_back(io::boundAddress(listeners_.back()));
        ports.tcp = bound_.back().port;
      }
    } catch (const std::system_error& error) {
      refuseToListen(host, port, error.code(), hosts.empty() && host == "::1");
    }
  }
}

void Network::logAddresses() const {
  bool isOpen = false;
  for (const protocol::Peer& socket : bound_) {
    isOpen = isOpen || !socket.host.isLoopback();
    for (const io::NetworkAddress& own : io::networkAddresses(socket.host)) {
      spdlog::info("from a phone or another machine, send to host {} port {}", own.address.text(),
                   socket.port);
    }
  }
  if (!isOpen && !logsAsScsynth()) {
    spdlog::info("only this machine can reach it; for a phone, start it with --listen 0.0.0.0");
  }
  if (isOpen && access_.admitsAll() && (password_.empty() || !udp_.empty())) {
    spdlog::warn("anyone on the network can control it; --allow limits who is heard");
  }
  for (const protocol::Peer& socket : bound_)
    spdlog::info("listening for OSC on {}", socket.name());
}

void Network::wait(int milliseconds, std::span<const int> others) {
  std::vector<pollfd> waited;
  waited.reserve(clients_.size() + listeners_.size() + udp_.size() + others.size());
  for (const auto& [id, client] : clients_) {
    const TcpConnection& connection = client.connection;
    const auto events = static_cast<short>(POLLIN | (connection.hasUnsent() ? POLLOUT : 0));
    const bool isRead = !connection.hasFinished() && !client.isWaiting;
    waited.push_back({isRead ? connection.descriptor() : -1, events, 0});
    if (connection.mayHaveMore()) milliseconds = std::min(milliseconds, client.isWaiting ? 1 : 0);
  }
  for (const io::Descriptor& listener : listeners_) waited.push_back({listener.get(), POLLIN, 0});
  for (const UdpSocket& socket : udp_) waited.push_back({socket.descriptor(), POLLIN, 0});
  for (const int other : others) waited.push_back({other, POLLIN, 0});
  poll(waited.data(), waited.size(), milliseconds);

  auto result = waited.begin();
  for (auto& [id, client] : clients_) {
    if (((result++)->revents & ~POLLOUT) != 0) client.connection.wake();
  }
  for (const io::Descriptor& listener : listeners_) {
    if ((result++)->revents != 0) accept(listener);
  }
}

bool Network::admits(const protocol::Peer& peer) {
  if (access_.admits(peer.host)) return true;
  log_.warn(fmt::format("ignoring {}, which no --allow covers", peer.host.text()));
  return false;
}

void Network::accept(const io::Descriptor& listener) {
  io::SocketAddress address;
  io::Descriptor socket(
      accept4(listener.get(), address.get(), &address.length, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (socket.get() < 0 || !admits(address.peer())) return;
  const auto isOpen = [](const auto& each) { return !each.second.connection.hasFinished(); };
  if (std::cmp_greater_equal(std::ranges::count_if(clients_, isOpen), kMaxConnections)) {
    log_.warn(fmt::format("turned a connection away: the limit of {} is reached", kMaxConnections));
    return;
  }
  protocol::Peer peer = address.peer();
  peer.connection = ++connectionsMade_;
  clients_.emplace(peer.connection,
                   Client{TcpConnection(std::move(socket), peer, password_), steadySeconds()});
}

bool Network::receive(const std::function<void(const Packet&)>& deliver,
                      const std::function<bool(const protocol::Peer&)>& mustWait) {
  bool mayHaveMore = false;
  for (UdpSocket& socket : udp_) {
    const std::optional<Packet> packet = socket.receive();
    if (packet && admits(packet->sender)) {
      budget_.hear(packet->sender, packet->bytes.size(), steadySeconds());
      deliver(*packet);
    }
    mayHaveMore = mayHaveMore || packet;
  }
  for (auto& [id, client] : clients_) {
    client.isWaiting = mustWait(client.connection.peer());
    if (client.isRefused || client.isWaiting) continue;
    std::optional<std::string> bytes;
    try {
      bytes = client.connection.receive();
    } catch (const Refusal& refusal) {
      log_.warn(fmt::format("closed the connection of {}: {}", client.connection.peer().name(),
                            refusal.what()));
      client.isRefused = true;
    }
    if (bytes) deliver({std::move(*bytes), client.connection.peer()});
    mayHaveMore = mayHaveMore || client.connection.mayHaveMore();
  }
  return mayHaveMore;
}

void Network::send(const protocol::Peer& peer, std::string_view bytes) {
  if (const auto found = clients_.find(peer.connection); found != clients_.end()) {
    found->second.connection.send(bytes);
  } else if (peer.connection == 0 && !peer.isNobody()) {
    if (!budget_.spend(peer, bytes.size(), steadySeconds())) {
      ++withheld_;
      log_.warn(fmt::format("withholding answers from {}: past the limit for UDP; use TCP",
                            peer.host.text()));
      return;
    }
    const auto socket =
        std::ranges::find_if(udp_, [&](const UdpSocket& each) { return each.serves(peer); });
    if (socket != udp_.end()) socket->send(peer, bytes);
  }
}

std::int64_t Network::dropped() const {
  std::int64_t count = 0;
  for (const UdpSocket& socket : udp_) count += socket.dropped();
  return count;
}

std::vector<protocol::Peer> Network::flush() {
  const double now = steadySeconds();
  const bool isCrowded = clients_.size() > 2 * kMaxConnections;
  std::vector<protocol::Peer> gone;
  std::erase_if(clients_, [&](auto& entry) {
    Client& client = clients_.at(entry.first);
    TcpConnection& connection = client.connection;
    connection.flush();
    if (!connection.hasFinished()) client.lastOpen = now;
    if (connection.isClogged()) {
      log_.warn(fmt::format("closed the connection of {}: it does not read its answers",
                            connection.peer().name()));
    }
    const bool goes =
        client.isRefused || connection.isClogged() ||
        (connection.hasFinished() && (isCrowded || now - client.lastOpen > kLingerSeconds));
    if (goes) gone.push_back(connection.peer());
    return goes;
  });
  return gone;
}

}  // namespace polebank::server
