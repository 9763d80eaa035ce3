#pragma once

#include <cstddef>
#include <memory>

#include "engine/simd/aligned_floats.h"

namespace polebank {

/// Floats that start at zero and are aligned for any vector, for delay lines of any size.
///
/// The audio thread should not be the first to touch a page, but touching a gigabyte of them takes
/// most of a second, and so does giving them back. So beyond the first pages, which the first note
/// writes, both are left to a thread that has time.
class DelayMemory {
 public:
  /// Throws std::bad_alloc.
  explicit DelayMemory(std::size_t count);
  DelayMemory(const DelayMemory&) = delete;
  DelayMemory& operator=(const DelayMemory&) = delete;
  ~DelayMemory();

  [[nodiscard]] float* data() const noexcept { return floats_; }

  class Pages;

 private:
  AlignedFloats small_{0};
  std::shared_ptr<Pages> pages_;  ///< unless it is small
  float* floats_ = nullptr;
};

}  // namespace polebank
