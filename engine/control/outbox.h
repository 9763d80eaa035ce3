#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "engine/audio/link.h"
#include "engine/control/patch.h"

namespace polebank {

/// The control thread's end of the link. Orders wait here for room in the queue, so none is ever
/// dropped, and what the audio thread no longer needs is freed here.
class Outbox {
 public:
  explicit Outbox(Link& link) : link_(link) {}

  /// The order stays where it is, and may be completed, until the next `flush`.
  Order& add(const Order& order);

  /// Returns a number for `hasPassed`, which holds once every order so far has been carried out.
  std::uint64_t addFence();
  [[nodiscard]] bool hasPassed(std::uint64_t fence) const;

  /// Keeps `garbage` alive until no order so far can refer to them.
  void retire(Garbage garbage);

  /// Sends as many orders as the queue will take, in one piece, and frees what has been let go.
  void flush();

  /// The frame of the first order that is still here.
  [[nodiscard]] std::optional<Frame> firstUnsent() const;
  [[nodiscard]] std::size_t unsent() const { return unsent_.size(); }

  /// The last frame that any order so far was for.
  [[nodiscard]] Frame latest() const { return latest_; }

  /// For checking a score without playing it. No audio thread may ever run afterwards.
  void discard();

 private:
  struct Retired {
    std::uint64_t fence;
    Garbage garbage;
  };

  Link& link_;
  std::deque<Order> unsent_;
  std::vector<Order> batch_;  ///< kept only for its memory
  std::deque<Retired> retired_;
  std::uint64_t fences_ = 0;
  Frame latest_ = 0;
};

}  // namespace polebank
