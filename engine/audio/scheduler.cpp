#include "engine/audio/scheduler.h"

#include <algorithm>

namespace polebank {

Scheduler::Scheduler(const Footprint& room, int lanes)
    : batcher_(room, lanes),
      wirer_(room, lanes),
      schedules_(room.parts),
      keys_(room.parts),
      parts_(room.parts),
      last_(schedules_.begin()) {}

std::span<Batch> Scheduler::schedule(Task task, Frame now, std::uint64_t wakeUps) noexcept {
  if (wakeUps != wakeUps_) clear();
  wakeUps_ = wakeUps;
  const auto serves = [&](const Schedule& each) { return each.serves(task, now); };
  Schedule* found = std::find_if(last_, schedules_.end(), serves);
  if (found == schedules_.end()) {
    found = std::find_if(schedules_.begin(), last_, serves);
    if (found == last_) found = &add(task, now);
  }
  last_ = found;
  aimAt(task, *found);
  return found->batches;
}

bool Scheduler::Schedule::serves(Task task, Frame now) const noexcept {
  return now < expiry && std::ranges::equal(
                             keys, task,
                             [](const Key& key, const Part& part) {
                               return key.stage == part.stage->id &&
                                      key.voices == part.voices->count;
                             });
}

Scheduler::Schedule& Scheduler::add(Task task, Frame now) noexcept {
  Footprint needed;
  for (const Part& part : task) needed = needed + part.stage->footprint;
  if (needed.parts > parts_.room() || !batcher_.hasRoomFor(needed) || !wirer_.hasRoomFor(needed)) {
    clear();
  }
  const std::span<const Key> keys(keys_.end(), task.size());
  const std::span parts(parts_.end(), task.size());
  for (const Part& part : task) {
    keys_.add({part.stage->id, part.voices->count});
    parts_.add(part);
  }
  const std::span batches = batcher_.batch(parts);
  const bool isSettled = wirer_.wire(parts, batches, now);
  parts.front().voices = nullptr;  // it has yet to be aimed
  return schedules_.add(
      {keys, parts, batches, isSettled ? kNever : now + Parameter::kSettleFrames});
}

void Scheduler::aimAt(Task task, Schedule& schedule) noexcept {
  const bool hasSamePacks =
      std::ranges::equal(schedule.parts, task, {}, &Part::voices, &Part::voices);
  std::ranges::copy(task, schedule.parts.begin());
  if (hasSamePacks) return;
  for (Batch& batch : schedule.batches) {
    Segment* segment = batch.segments;
    for (Member& member : batch.members) {
      member.state = member.step->node->state().row(member.part->pack, 0);
      segment++->voices = member.part->voices;
    }
  }
}

void Scheduler::clear() noexcept {
  batcher_.clear();
  wirer_.clear();
  schedules_.clear();
  keys_.clear();
  parts_.clear();
  last_ = schedules_.begin();
}

}  // namespace polebank
