#pragma once

#include <span>

namespace polebank {

/// One of scsynth's buffers. Its shape never changes: to allocate again is to make another.
struct SoundBuffer {
  float* samples = nullptr;  ///< channels interleaved
  int frames = 0;
  int channels = 0;
  double rate = 0;
};

/// By number; null where there is none. Each thread has a table of its own.
using BufferTable = std::span<SoundBuffer*>;

}  // namespace polebank
