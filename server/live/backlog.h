#pragma once

#include <deque>
#include <functional>
#include <map>

#include "protocol/osc/peer.h"

namespace polebank::server {

/// What each sender has asked for and cannot have yet, because the control thread is out of time or
/// the sender's own /load is under way. Each keeps its order, and none waits for another.
class Backlog {
 public:
  static constexpr std::size_t kMaxBytes = std::size_t{64} << 20U;
  using Work = std::function<void()>;

  /// Whether what `sender` asks for next must go behind something.
  [[nodiscard]] bool holds(const protocol::Peer& sender) const { return queues_.contains(sender); }
  [[nodiscard]] bool isEmpty() const { return queues_.empty(); }
  [[nodiscard]] bool isReady() const;

  /// Throws a Refusal past the limit.
  void add(const protocol::Peer& sender, std::size_t bytes, Work work);

  /// For a timed message that has fallen due. It came before all that `add` has been given, so it
  /// goes ahead of that, and the scheduler's limits have covered it already.
  void addDue(const protocol::Peer& sender, Work work) {
    queues_[sender].due.emplace_back(0, std::move(work));
  }

  void pause(const protocol::Peer& sender) { ++queues_[sender].pauses; }
  void resume(const protocol::Peer& sender);

  /// Does one thing for the next sender in turn. Returns whether there was anything to do.
  bool runOne();

 private:
  struct Queue {
    std::deque<std::pair<std::size_t, Work>> due;  ///< each with its bytes
    std::deque<std::pair<std::size_t, Work>> items;
    int pauses = 0;

    [[nodiscard]] bool isEmpty() const { return due.empty() && items.empty(); }
    [[nodiscard]] bool isReady() const { return pauses == 0 && !isEmpty(); }
  };

  std::map<protocol::Peer, Queue> queues_;
  protocol::Peer lastServed_;
  std::size_t bytes_ = 0;
};

}  // namespace polebank::server
