#pragma once

#include <vector>

#include "engine/simd/aligned_floats.h"
#include "engine/simd/signal.h"

namespace polebank {

/// One slice of one run's signal. There is a row before the first, for a connection that is late.
struct Buffer {
  float* rows = nullptr;
  std::ptrdiff_t stride = 0;  ///< of the signal that it holds

  // While a schedule is being made.
  int lanesUsed = 0;
  int users = 0;
  Buffer* nextFree = nullptr;
};

/// The buffer that was given back last is handed out first, since it will still be in the cache.
class BufferPool {
 public:
  BufferPool(int count, int lanes)
      : floats_(static_cast<std::size_t>(count) * kRowsEach * lanes), buffers_(count) {
    for (std::ptrdiff_t i = count - 1; i >= 0; --i) {
      buffers_[i] = {.rows = floats_.data() + (i * kRowsEach + 1) * lanes, .nextFree = free_};
      free_ = &buffers_[i];
    }
  }
  BufferPool(const BufferPool&) = delete;
  BufferPool& operator=(const BufferPool&) = delete;

  /// It has one user. The compiler has counted, so there always is one to take.
  [[nodiscard]] Buffer& take() noexcept {
    Buffer& buffer = *free_;
    free_ = buffer.nextFree;
    buffer.users = 1;
    return buffer;
  }

  void release(Buffer& buffer) noexcept {
    if (--buffer.users > 0) return;
    buffer.nextFree = free_;
    free_ = &buffer;
  }

 private:
  /// Buffers a whole page apart would compete for the same few lines of the cache.
  static constexpr int kRowsEach = kSliceFrames + 5;

  AlignedFloats floats_;
  std::vector<Buffer> buffers_;
  Buffer* free_ = nullptr;
};

}  // namespace polebank
