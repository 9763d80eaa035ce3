#include "server/net/reply_budget.h"

#include <algorithm>

namespace polebank::server {
namespace {

constexpr std::size_t kMostAccounts = 64;
constexpr double kHeaderBytes = 64;

}  // namespace

double& ReplyBudget::balanceOf(const protocol::IpAddress& host, double time) {
  if (accounts_.size() == kMostAccounts && !accounts_.contains(host)) {
    // One that has filled up again is no different from a new one.
    std::erase_if(accounts_, [&](const auto& each) {
      return time - each.second.time > kBurstBytes / kBytesPerSecond;
    });
  }
  const bool hasRoom = accounts_.size() < kMostAccounts || accounts_.contains(host);
  Account& account =
      hasRoom ? accounts_.try_emplace(host, Account{kBurstBytes, time}).first->second : crowd_;
  account = {std::min(account.bytes + (time - account.time) * kBytesPerSecond, kBurstBytes), time};
  return account.bytes;
}

void ReplyBudget::hear(const protocol::Peer& sender, std::size_t bytes, double time) {
  if (sender.host.isLoopback()) localPorts_[sender.port] = true;
  balanceOf(sender.host, time) += kBytesPerByteHeard * (static_cast<double>(bytes) + kHeaderBytes);
}

bool ReplyBudget::spend(const protocol::Peer& receiver, std::size_t bytes, double time) {
  if (receiver.host.isLoopback() && localPorts_[receiver.port]) return true;
  const double cost = static_cast<double>(bytes) + kHeaderBytes;
  double& balance = balanceOf(receiver.host, time);
  if (balance < cost) return false;
  balance -= cost;
  return true;
}

}  // namespace polebank::server
