#include "engine/audio/tasks.h"

#include <algorithm>

#include "engine/audio/voices.h"

namespace polebank {
namespace {

/// Each task gets `voices`, or as many as there are buffers for.
Task* cutIntoTasks(std::span<const Part> parts, int voices, int buffers, Task* tasks) {
  while (!parts.empty()) {
    std::size_t count = 0;
    for (int voicesLeft = voices, buffersLeft = buffers; voicesLeft > 0 && count < parts.size();
         ++count) {
      buffersLeft -= parts[count].stage->footprint.buffers;
      if (buffersLeft < 0) break;
      voicesLeft -= parts[count].voices->count;
    }
    *tasks++ = parts.first(count);
    parts = parts.subspan(count);
  }
  return tasks;
}

}  // namespace

int dealTasks(std::span<const Stage* const> stages, int lanes, int threads,
              Scratch& scratch) noexcept {
  Part* full = scratch.fullParts.data();
  Part* small = scratch.smallParts.data();
  Sum* sums = scratch.sums.data();
  int smallVoices = 0;
  for (const Stage* stage : stages) {
    int pack = 0;
    for (VoicePack& voices : stage->voices->packs()) {
      const bool isFull = voices.count == lanes;
      *(isFull ? full : small)++ = {stage, &voices, pack++, sums};
      sums += stage->sums;
      smallVoices += isFull ? 0 : voices.count;
    }
  }

  // Full packs go in pairs: enough to keep the processor busy, and few enough for its first cache.
  // The more small ones go together the better they fill the lanes, but each thread needs some.
  constexpr int kMostVoices = Batcher::kMostParts;
  const int count = std::max((smallVoices + kMostVoices - 1) / kMostVoices, threads);
  const int share = std::max((smallVoices + count - 1) / count, lanes);
  const int buffers = scratch.size.scheduler.buffers;
  Task* end = scratch.tasks.data();
  end = cutIntoTasks({scratch.smallParts.data(), small}, share, buffers, end);
  end = cutIntoTasks({scratch.fullParts.data(), full}, 2 * lanes, buffers, end);
  return static_cast<int>(end - scratch.tasks.data());
}

}  // namespace polebank
