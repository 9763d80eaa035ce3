#pragma once

#include <span>

namespace polebank {

class DiskRing;
struct LocalBuffer;

/// One of scsynth's buffers. Its size never changes: to allocate again is to make another.
struct SoundBuffer {
  float* samples = nullptr;  ///< channels interleaved
  int frames = 0;
  int channels = 0;
  double rate = 0;
  DiskRing* disk = nullptr;  ///< while it has a file open
};

/// By number; null where there is none. Each thread has a table of its own.
using BufferTable = std::span<SoundBuffer*>;

}  // namespace polebank
