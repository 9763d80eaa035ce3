#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "protocol/native/host.h"
#include "protocol/osc/packet.h"

namespace polebank::server {

/// Messages that wait for their timetags, in order of time and then of arrival.
class Scheduler {
 public:
  static constexpr std::size_t kMaxMessages = 1'000'000;
  static constexpr std::size_t kMaxBytes = std::size_t{512} << 20U;

  struct Entry {
    protocol::TimedMessage timed;
    protocol::Peer sender;
  };

  /// Timetags are ordered by their distance from `now`.
  explicit Scheduler(protocol::Timetag now) : origin_(now) {}

  /// Throws a Refusal past the limits.
  void add(Entry entry);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::optional<protocol::Timetag> nextTime() const;
  Entry takeNext();

  /// Gives it another time, if it is still waiting.
  void move(const Entry& entry, protocol::Timetag time);

  void dropIf(const protocol::Host::Unwanted& isUnwanted);

 private:
  [[nodiscard]] std::int64_t keyOf(protocol::Timetag time) const {
    return static_cast<std::int64_t>(time.bits - origin_.bits);
  }

  protocol::Timetag origin_;
  std::multimap<std::int64_t, Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace polebank::server
