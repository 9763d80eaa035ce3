#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

#include "protocol/native/replies.h"

namespace polebank::protocol::scsynth {

/// The clients that hear of nodes starting and ending.
class Logins {
 public:
  /// sclang gives each client a 32nd of the node ids, beginning with its default group.
  static constexpr int kMaxLogins = 32;

  static bool isDefaultGroup(int id) { return id > 0 && id % (1 << 26) == 1; }

  /// How many client ids there are. Further clients are still notified.
  [[nodiscard]] int maxLogins() const { return maxLogins_; }
  void setMaxLogins(int count) { maxLogins_ = std::clamp(count, 1, kMaxLogins); }

  /// Returns its client id: `wanted`, unless another has that.
  int logIn(const Peer& peer, int wanted) {
    Login& login = hear(peer);
    login.isNotified = true;
    if (login.id < 0) login.id = takeId(std::clamp(wanted, 0, maxLogins_ - 1));
    return login.id;
  }

  void logOut(const Peer& peer) { hear(peer) = {.id = -1, .isNotified = false, .heard = clock_}; }
  void forget(const Peer& peer) { logins_.erase(peer); }

  /// An sclang that was connected before a restart never logs in again, but it does go on asking
  /// for the status. That is enough to be notified.
  void noteStatusRequest(const Peer& peer) { hear(peer); }

  void notify(const Replies& replies, const Message& message) const {
    for (const auto& [peer, login] : logins_) {
      if (login.isNotified) replies.send(peer, message);
    }
  }

 private:
  struct Login {
    int id = -1;
    bool isNotified = true;
    std::uint64_t heard = 0;
  };

  /// A client that has quit does not say so. The one that has been silent longest makes room.
  Login& hear(const Peer& peer) {
    if (logins_.size() == kMaxLogins && !logins_.contains(peer)) {
      logins_.erase(std::ranges::min_element(logins_, {},
                                             [](const auto& each) { return each.second.heard; }));
    }
    Login& login = logins_[peer];
    login.heard = ++clock_;
    return login;
  }

  /// The first that is free from `wanted` on, or else that of the client silent longest.
  int takeId(int wanted) {
    Login* quietest = nullptr;
    for (int i = 0; i < maxLogins_; ++i) {
      const int id = (wanted + i) % maxLogins_;
      const auto holder =
          std::ranges::find(logins_, id, [](const auto& each) { return each.second.id; });
      if (holder == logins_.end()) return id;
      if (quietest == nullptr || holder->second.heard < quietest->heard) quietest = &holder->second;
    }
    return quietest != nullptr ? std::exchange(quietest->id, -1) : wanted;
  }

  int maxLogins_ = kMaxLogins;
  std::map<Peer, Login> logins_;
  std::uint64_t clock_ = 0;
};

}  // namespace polebank::protocol::scsynth
