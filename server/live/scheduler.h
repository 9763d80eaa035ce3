#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "protocol/native/host.h"
#include "protocol/osc/packet.h"

namespace polebank {

/// Messages that wait for their timetags, in order of time and then of arrival.
class Scheduler {
 public:
  static constexpr std::size_t kMaxMessages = 1'000'000;
  static constexpr std::size_t kMaxBytes = std::size_t{512} << 20U;

  struct Entry {
    TimedMessage timed;
    Peer sender;
  };

  /// Timetags are ordered by their distance from `now`.
  explicit Scheduler(Timetag now) : origin_(now) {}

  /// Throws a Refusal past the limits.
  void add(Entry entry);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::optional<Timetag> nextTime() const;
  Entry takeNext();

  void dropIf(const Host::Unwanted& isUnwanted);

 private:
  Timetag origin_;
  std::multimap<std::int64_t, Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace polebank
