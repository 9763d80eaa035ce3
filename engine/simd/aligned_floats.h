#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "engine/simd/target.h"

namespace polebank {

inline constexpr std::size_t kVectorAlignment = kMaxLanes * sizeof(float);

/// Floats that any target can load as vectors. They start at zero, and writing those zeros maps
/// every page, so that the audio thread is never the first to touch one.
class AlignedFloats {
 public:
  explicit AlignedFloats(std::size_t count) : lines_(count / kMaxLanes + 1) {}

  [[nodiscard]] float* data() noexcept { return reinterpret_cast<float*>(lines_.data()); }

 private:
  struct alignas(kVectorAlignment) Line {
    std::array<float, kMaxLanes> floats;
  };
  std::vector<Line> lines_;
};

}  // namespace polebank
