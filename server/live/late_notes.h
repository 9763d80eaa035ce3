#pragma once

#include <optional>
#include <string>

#include "server/live/recent_map.h"
#include "server/live/scheduler.h"

namespace polebank::server {

/// Keeps the length of a timed note that arrives late, by putting its release off by as much.
/// Otherwise it would be clipped, and from a sender whose clock is behind not heard at all.
class LateNotes {
 public:
  /// It must outlive this.
  explicit LateNotes(Scheduler& scheduler) : scheduler_(scheduler) {}

  /// Schedules any timed message. `earliest` is the first time that can still be played. Throws a
  /// Refusal past the scheduler's limits.
  void schedule(Scheduler::Entry entry, protocol::Timetag earliest);

 private:
  struct Note {
    double lateness = 0;
    std::optional<Scheduler::Entry> release;  ///< as it has been put off
  };

  Scheduler& scheduler_;
  RecentMap<std::pair<protocol::Peer, std::string>, Note, 8'192> notes_;
};

}  // namespace polebank::server
