#pragma once

#include <bitset>
#include <map>

#include "protocol/osc/peer.h"

namespace polebank::server {

/// Keeps the server from being used to flood somebody. A datagram's sender can be forged, and a
/// subscription can name any port, so what goes out over UDP is tied to what has come in.
///
/// Only a port of this machine that has itself written to us is trusted without limit.
class ReplyBudget {
 public:
  static constexpr double kBurstBytes = 128 << 10;
  static constexpr double kBytesPerSecond = 16 << 10;
  static constexpr double kBytesPerByteHeard = 8;

  void hear(const protocol::Peer& sender, std::size_t bytes, double time);

  /// Takes `bytes` out of the budget, if they are in it.
  bool spend(const protocol::Peer& receiver, std::size_t bytes, double time);

 private:
  struct Account {
    double bytes;
    double time;
  };

  double& balanceOf(const protocol::IpAddress& host, double time);

  std::map<protocol::IpAddress, Account> accounts_;
  Account crowd_{};  ///< shared by the hosts that there is no room for
  std::bitset<65'536> localPorts_;
};

}  // namespace polebank::server
