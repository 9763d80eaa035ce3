#include "engine/audio/batcher.h"

#include <algorithm>
#include <limits>

namespace polebank {

std::span<Batch> Batcher::batch(Task parts) noexcept {
  std::array<Cursor, kMostParts> cursors;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::span groups = parts[i].stage->groups;
    cursors[i] = {groups.data(), groups.data() + groups.size(), &parts[i]};
  }
  Batch* const first = batches_.end();
  merge<true>(std::span(cursors).first(parts.size()));
  return {first, batches_.end()};
}

void Batcher::clear() noexcept {
  batches_.clear();
  members_.clear();
  segments_.clear();
}

template <bool kMayLoop>
void Batcher::merge(std::span<Cursor> cursors) noexcept {
  static constexpr std::uint64_t kDone = std::numeric_limits<std::uint64_t>::max();
  const auto kindAt = [](const Cursor& at) { return at.next == at.end ? kDone : at.next->kind; };
  for (std::uint64_t kind; (kind = kindAt(std::ranges::min(cursors, {}, kindAt))) != kDone;) {
    std::array<Cursor, kMostParts> loops;
    std::size_t loopCount = 0;
    Batch* const first = batches_.end();
    freeLanes_ = 0;
    for (Cursor& cursor : cursors) {
      if (kindAt(cursor) != kind) continue;
      const Group& group = *cursor.next++;
      if (group.loop == nullptr) {
        add(group, *cursor.part, first);
      } else {
        loops[loopCount++] = {group.loop, group.loop + group.loopSize, cursor.part};
      }
    }
    if constexpr (kMayLoop) {
      if (loopCount == 0) continue;
      merge<false>(std::span(loops).first(loopCount));
      first->loopSize = static_cast<int>(batches_.end() - first);
    }
  }
}

void Batcher::add(const Group& group, const Part& part, const Batch* firstAlike) noexcept {
  const int count = part.voices->count;
  for (const Step& step : group.steps) {
    if (count <= freeLanes_ && group.sharesLanes) {
      (segments_.end() - 1)->end = lanes_ - freeLanes_;
    } else {
      if ((batches_.end() - firstAlike) % 2 == 1 && step.role != Step::Role::kAbsorb) {
        Batch& last = *(batches_.end() - 1);
        last.pairsWithNext = group.sharesLanes || last.step().node == step.node;
      }
      Batch& begun = batches_.add({});
      begun.members = {members_.end(), 0};
      begun.segments = segments_.end();
      begun.kernel = &step.node->kernel();
      begun.stateRows = begun.kernel->traits().stateRows;
      freeLanes_ = lanes_;
    }
    members_.add({&step, &part, nullptr, step.wanted});
    segments_.add({&step.node->kernel(), nullptr, lanes_ - freeLanes_, count, lanes_});
    freeLanes_ -= count;

    Batch& batch = *(batches_.end() - 1);
    batch.members = {batch.members.data(), members_.end()};
    batch.run.segments = {batch.segments, segments_.end()};
    batch.wanted |= step.wanted;
    batch.sends = batch.sends || step.sends;
  }
}

}  // namespace polebank
