#pragma once

#include <cstdint>
#include <span>

#include "engine/audio/batcher.h"
#include "engine/audio/wirer.h"

namespace polebank {

/// One thread's schedules. Each serves for as long as a task has the same stages with as many
/// voices, so all the full packs of an instrument share one, and held notes need no new ones.
class alignas(kVectorAlignment) Scheduler {
 public:
  /// `room` is enough for any one task, and at best for all the schedules of a slice.
  Scheduler(const Footprint& room, int lanes);

  /// Valid until the next call. `wakeUps` counts the changes to parameters that had settled.
  std::span<Batch> schedule(Task task, Frame now, std::uint64_t wakeUps) noexcept;

 private:
  /// What a schedule depends on. The stage itself may have been freed since.
  struct Key {
    std::uint64_t stage;
    int voices;
  };

  struct Schedule {
    std::span<const Key> keys;
    std::span<Part> parts;
    std::span<Batch> batches;
    Frame expiry;  ///< by then more of its parameters may have settled

    [[nodiscard]] bool serves(Task task, Frame now) const noexcept;
  };

  Schedule& add(Task task, Frame now) noexcept;
  static void aimAt(Task task, Schedule& schedule) noexcept;
  void clear() noexcept;

  Batcher batcher_;
  Wirer wirer_;
  Arena<Schedule> schedules_;
  Arena<Key> keys_;
  Arena<Part> parts_;
  Schedule* last_;  ///< that was used; the next is most likely to be this one or the one after
  std::uint64_t wakeUps_ = 0;
};

}  // namespace polebank
