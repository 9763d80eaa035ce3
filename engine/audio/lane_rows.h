#pragma once

#include <cstring>

#include "engine/simd/aligned_floats.h"

namespace polebank {

/// Some rows hold integers, which must arrive bit for bit.
inline void copyBits(const float& from, float& to) noexcept {
  std::memcpy(&to, &from, sizeof(float));
}

/// Some floats for each voice of an instrument, laid out pack by pack so that a row is a vector.
/// Voices are numbered through the packs: voice v is lane v % lanes of pack v / lanes.
class LaneRows {
 public:
  LaneRows(std::ptrdiff_t rows, int packs, int lanes)
      : rows_(rows), lanes_(lanes), floats_(static_cast<std::size_t>(packs * rows * lanes)) {}

  [[nodiscard]] float* row(int pack, std::ptrdiff_t row) noexcept {
    return floats_.data() + (pack * rows_ + row) * lanes_;
  }

  [[nodiscard]] float& at(int voice, std::ptrdiff_t row) noexcept {
    return this->row(voice / lanes_, row)[voice % lanes_];
  }

  [[nodiscard]] std::ptrdiff_t rows() const noexcept { return rows_; }

  void clear(int voice) noexcept {
    float* values = &at(voice, 0);
    for (std::ptrdiff_t i = 0; i < rows_; ++i) values[i * lanes_] = 0;
  }

  void copy(int from, int to) noexcept { copyTo(from, *this, to); }

  /// `other` has the same shape.
  void copyTo(int from, LaneRows& other, int to) noexcept {
    const float* source = &at(from, 0);
    float* target = &other.at(to, 0);
    for (std::ptrdiff_t i = 0; i < rows_; ++i) copyBits(source[i * lanes_], target[i * lanes_]);
  }

 private:
  std::ptrdiff_t rows_;
  int lanes_;
  AlignedFloats floats_;
};

}  // namespace polebank
