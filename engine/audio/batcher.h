#pragma once

#include <span>

#include "engine/audio/schedule.h"

namespace polebank {

/// Puts the steps of some parts into batches.
///
/// Each stage is sorted so that, of the groups that are ready, the lowest kind comes first. Merging
/// the stages by the same rule makes each wait at its dear nodes until the others have caught up.
class Batcher {
 public:
  static constexpr std::size_t kMostParts = 64;

  Batcher(const Footprint& room, int lanes)
      : lanes_(lanes), batches_(room.steps), members_(room.steps), segments_(room.steps) {}

  [[nodiscard]] bool hasRoomFor(const Footprint& more) const noexcept {
    return more.steps <= members_.room();
  }

  /// In an order in which they can run. They last until `clear`, and so must `parts`.
  std::span<Batch> batch(Task parts) noexcept;
  void clear() noexcept;

 private:
  /// What is left of one part.
  struct Cursor {
    const Group* next;
    const Group* end;
    const Part* part;
  };

  template <bool kMayLoop>
  void merge(std::span<Cursor> cursors) noexcept;
  void add(const Group& group, const Part& part, const Batch* firstAlike) noexcept;

  int lanes_;
  Arena<Batch> batches_;
  Arena<Member> members_;
  Arena<Segment> segments_;
  int freeLanes_ = 0;  ///< in the last batch
};

}  // namespace polebank
