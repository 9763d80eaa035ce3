#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "protocol/native/replies.h"
#include "protocol/watch/lease.h"
#include "protocol/watch/request.h"
#include "protocol/watch/tap.h"

namespace polebank::protocol::watch {

/// All clients' taps, and how long each lasts.
class Taps {
 public:
  static constexpr std::size_t kMaxTaps = 32;

  Taps(Controller& controller, const Replies& replies)
      : controller_(controller), replies_(replies) {}

  /// Or renews it, if it is there. Throws a Refusal.
  void add(const Peer& client, const StartTap& request);
  /// Without a path, all of that client's.
  void remove(const Peer& client, const std::optional<std::string>& path = {});

  void poll(Frame now);

  [[nodiscard]] bool isEmpty() const { return entries_.empty(); }

 private:
  struct Entry {
    Peer client;
    StartTap request;
    std::unique_ptr<Tap> tap;
    Lease lease = {};
  };

  void tell(const Entry& entry) const;
  template <class Predicate>
  void removeIf(Predicate goes);

  Controller& controller_;
  const Replies& replies_;
  std::vector<Entry> entries_;
};

}  // namespace polebank::protocol::watch
