#pragma once

#include "engine/simd/target.h"

namespace polebank {

/// Lays delay lines end to end around one ring of samples, so that a single head moves them all.
class RingLayout {
 public:
  /// Returns where a line that is read up to `longest` frames back is written, counted from the
  /// head.
  int add(int longest) {
    const int offset = length_ + longest;
    length_ = offset + kMaxLanes;  // a write is a whole vector, however few frames it has
    return offset;
  }

  [[nodiscard]] int length() const { return length_; }

 private:
  int length_ = 0;
};

}  // namespace polebank
