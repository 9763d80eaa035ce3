#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "server/net/access.h"
#include "server/net/ports.h"
#include "server/net/reply_budget.h"
#include "server/net/tcp_connection.h"
#include "server/net/udp_socket.h"
#include "server/system/throttled_log.h"

namespace polebank::server {

/// All the server's sockets: UDP and TCP, at each address that it listens on.
class Network {
 public:
  static constexpr std::size_t kMaxConnections = 256;

  /// With no `hosts` it listens on loopback. Throws a Refusal.
  Network(const std::vector<std::string>& hosts, const Ports& ports, Access access);

  /// Returns when there is something to read, on a socket or on one of `others`, or time is up.
  void wait(int milliseconds, std::span<const int> others);

  /// Takes at most one packet from each socket, so that none can crowd the others out. Returns
  /// whether there may be more. A connection that `mustWait` is left unread, which holds its sender
  /// back.
  bool receive(const std::function<void(const Packet&)>& deliver,
               const std::function<bool(const protocol::Peer&)>& mustWait);

  void send(const protocol::Peer& peer, std::string_view bytes);

  /// Sends what has been waiting, and returns the peers whose connections have ended.
  std::vector<protocol::Peer> flush();

  void setAccess(Access access) { access_ = std::move(access); }

  [[nodiscard]] int port() const { return bound_.front().port; }

  /// Where it listens.
  [[nodiscard]] const std::vector<protocol::Peer>& addresses() const { return bound_; }

  /// Datagrams that were lost on the way in, and answers that were held back for their budget.
  [[nodiscard]] std::int64_t dropped() const;
  [[nodiscard]] std::int64_t withheld() const { return withheld_; }
  [[nodiscard]] std::size_t connections() const { return clients_.size(); }

  /// Says where it listens, and what to type into a phone.
  void logAddresses() const;

 private:
  struct Client {
    TcpConnection connection;
    double lastOpen = 0;
    bool isRefused = false;
    bool isWaiting = false;
  };

  void listenOn(const std::vector<std::string>& hosts, Ports ports);
  void accept(const io::Descriptor& listener);
  bool admits(const protocol::Peer& peer);

  Access access_;
  std::string password_;
  ThrottledLog log_;
  ReplyBudget budget_;
  std::int64_t withheld_ = 0;
  std::vector<protocol::Peer> bound_;  ///< each address and port, once
  std::vector<UdpSocket> udp_;
  std::vector<io::Descriptor> listeners_;
  std::map<std::uint64_t, Client> clients_;
  std::uint64_t connectionsMade_ = 0;
};

}  // namespace polebank::server
