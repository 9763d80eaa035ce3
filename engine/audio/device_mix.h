#pragma once

#include <bitset>

#include "engine/format.h"
#include "engine/limits.h"
#include "engine/simd/aligned_floats.h"

namespace polebank {

/// One slice of the device's channels, with the lanes not yet added together. Adding across a
/// vector is slow, so it is done once for all packs.
struct DeviceMix {
  /// A mono device gets both sides too; they are folded on the way out.
  explicit DeviceMix(const Format& format)
      : channels(std::max(format.channels, 2)),
        floatsPerChannel(std::ptrdiff_t{kSliceFrames} * format.simd.lanes),
        rows(static_cast<std::size_t>(channels * floatsPerChannel)) {}

  [[nodiscard]] float* channel(int index) noexcept {
    return rows.data() + index * floatsPerChannel;
  }

  int channels;
  std::ptrdiff_t floatsPerChannel;
  AlignedFloats rows;
  std::bitset<limits::kMaxChannels> used;  ///< the others hold only zeros
};

}  // namespace polebank
