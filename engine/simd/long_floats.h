#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstring>
#include <memory>
#include <new>

namespace polebank {

/// Memory for delay lines. Like AlignedFloats it starts at zero with every page mapped, but a long
/// one asks for huge pages, which are mapped several times as fast.
class LongFloats {
 public:
  explicit LongFloats(std::size_t count) : floats_(allocate(count * sizeof(float))) {}

  [[nodiscard]] float* data() const noexcept { return floats_.get(); }

 private:
  struct Release {
    std::align_val_t alignment;
    void operator()(float* floats) const { ::operator delete(floats, alignment); }
  };

  static std::unique_ptr<float, Release> allocate(std::size_t bytes) {
    constexpr std::size_t kHugePage = std::size_t{2} << 20U;
    const bool isLong = bytes >= 2 * kHugePage;
    const std::align_val_t alignment{isLong ? kHugePage : alignof(std::max_align_t)};
    void* memory = ::operator new(bytes, alignment);
    if (isLong) madvise(memory, bytes - bytes % kHugePage, MADV_HUGEPAGE);  // only a hint
    std::memset(memory, 0, bytes);
    return {static_cast<float*>(memory), {alignment}};
  }

  std::unique_ptr<float, Release> floats_;
};

}  // namespace polebank
