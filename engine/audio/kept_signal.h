#pragma once

#include <vector>

#include "engine/audio/lane_rows.h"
#include "engine/format.h"

namespace polebank {

/// An output on its way from one stage of an instrument to a later one, voice by voice.
class KeptSignal {
 public:
  KeptSignal(int packs, int lanes)
      : lanes_(lanes), rows_(kSliceFrames, packs, lanes), steadyFrom_(packs) {}

  /// All the frames must be written, even if they are the same.
  [[nodiscard]] float* write(int pack, Frame first, Frame end, bool isSteady) noexcept {
    steadyFrom_[pack] = isSteady ? first : end;
    return rows_.row(pack, offsetInSlice(first));
  }

  [[nodiscard]] Signal read(int pack, Frame first) noexcept {
    return {rows_.row(pack, offsetInSlice(first)), first >= steadyFrom_[pack] ? 0 : lanes_};
  }

 private:
  int lanes_;
  LaneRows rows_;
  std::vector<Frame> steadyFrom_;
};

}  // namespace polebank
