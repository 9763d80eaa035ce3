#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>

namespace polebank {

/// A signal's past, in memory that is someone else's. A sample's age is counted from the head,
/// which is the place of the present frame.
class Ring {
 public:
  /// It uses the largest power of two that `memory` holds, which must not be empty.
  Ring(std::span<float> memory, std::uint32_t head)
      : samples_(memory.data()),
        mask_(static_cast<std::uint32_t>(std::bit_floor(std::min(memory.size(), kLongest))) - 1),
        head_(head) {}

  /// The floats that hold so many frames, which may be any number at all.
  static double floatsFor(double frames) {
    return frames > 1 ? std::exp2(std::ceil(std::log2(std::min(frames, 1e30)))) : 1;
  }

  [[nodiscard]] float* samples() const { return samples_; }
  [[nodiscard]] int size() const { return static_cast<int>(mask_) + 1; }
  [[nodiscard]] std::uint32_t head() const { return head_; }

  [[nodiscard]] int placeOf(int age) const {
    return static_cast<int>((head_ - static_cast<std::uint32_t>(age)) & mask_);
  }
  float& operator[](int age) const { return samples_[placeOf(age)]; }

  void advance(int frames) { head_ += static_cast<std::uint32_t>(frames); }

  /// `count` samples in a row, from that of `age` on. If they go round the end they are copied to
  /// `spare`.
  const float* window(int age, int count, float* spare) const {
    if (placeOf(age) + count <= size()) return &(*this)[age];
    for (int i = 0; i < count; ++i) spare[i] = (*this)[age - i];
    return spare;
  }

 private:
  static constexpr std::size_t kLongest = std::size_t{1} << 29U;

  float* samples_;
  std::uint32_t mask_;
  std::uint32_t head_;
};

}  // namespace polebank
