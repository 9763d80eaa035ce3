#pragma once

#include <cstddef>

namespace polebank {

/// Rendering never crosses a multiple of this, so that a pack's buffers stay in the L1 cache and
/// `offsetInSlice` can index any buffer that holds one slice.
inline constexpr int kSliceFrames = 64;

/// A signal over a run of frames. In a pack's signal each frame is a row with one float for each
/// voice; in a signal that all voices share it is a single float.
///
/// One that does not change during the run has a single row and a stride of 0. Code may use that
/// to skip work, but must get the same samples either way: where runs begin depends on the block
/// size, and the sound must not.
struct Signal {
  const float* rows = nullptr;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] bool steady() const noexcept { return stride == 0; }
  [[nodiscard]] const float* row(int frame) const noexcept { return rows + frame * stride; }
};

}  // namespace polebank
