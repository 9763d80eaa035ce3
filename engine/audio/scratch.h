// Memory for signals on their way. Nothing in it matters from one stretch of frames to the next, so
// successive plans share it.
#pragma once

#include <bitset>
#include <vector>

#include "engine/audio/mono.h"
#include "engine/limits.h"
#include "engine/simd/aligned_floats.h"

namespace polebank {

struct Stage;

/// An index into Buffers.
using Buffer = int;
inline constexpr Buffer kNoBuffer = -1;

using ChannelSet = std::bitset<limits::kMaxChannels>;

/// Each holds one slice of one pack.
class Buffers {
 public:
  Buffers(int count, int lanes)
      : floatsEach_(std::ptrdiff_t{kSliceFrames + kStagger} * lanes),
        floats_(static_cast<std::size_t>(count * floatsEach_)) {}

  [[nodiscard]] float* operator[](Buffer buffer) noexcept {
    return floats_.data() + buffer * floatsEach_;
  }

 private:
  /// Buffers a whole page apart would compete for the same few lines of the cache.
  static constexpr int kStagger = 5;

  std::ptrdiff_t floatsEach_;
  AlignedFloats floats_;
};

/// The signals of one pack.
struct PackBuffers {
  PackBuffers(int count, int lanes) : buffers(count, lanes), strides(count + kMaxLanes) {}

  Buffers buffers;
  std::vector<std::ptrdiff_t> strides;  ///< of the signal last written to each buffer
};

/// What one thread needs to play two packs at a time.
struct alignas(kVectorAlignment) Workspace {
  Workspace(int count, const Format& format)
      : first(count, format.simd.lanes),
        second(count, format.simd.lanes),
        channels(format.mixChannels(), format.simd.lanes) {}

  PackBuffers first;  ///< the sums of a stage's exports are here too
  PackBuffers second;

  /// The device's, with the lanes not yet added together. Adding across a vector is slow, so it is
  /// done once for a whole task.
  Buffers channels;
  ChannelSet usedChannels;  ///< the others hold only zeros
};

/// A few packs of one stage: the work that a thread takes at a time. Each task adds up its own
/// voices, and their sums are added in order, so the samples do not depend on who played which.
struct alignas(kVectorAlignment) Task {
  static constexpr int kPacks = 4;

  static constexpr int countFor(int packs) { return (packs + kPacks - 1) / kPacks; }

  const Stage* stage;
  int firstPack;
  MonoSlice* sums;  ///< one for each export, and then for each channel if it feeds the device
  ChannelSet usedChannels;
};

struct Scratch {
  struct Size {
    int buffers = 0;
    int kept = 0;
    int sums = 0;
    int tasks = 0;
  };

  Scratch(Size wanted, const Format& format)
      : size(wanted),
        channels(format.mixChannels()),
        workspaces(format.threads, Workspace(size.buffers, format)),
        kept(size.kept, format.simd.lanes),
        sums(size.sums),
        tasks(size.tasks) {}

  Size size;
  int channels;
  std::vector<Workspace> workspaces;  ///< by thread
  Buffers kept;                       ///< from one stage of an instrument to a later one
  std::vector<MonoSlice> sums;
  std::vector<Task> tasks;
};

}  // namespace polebank
