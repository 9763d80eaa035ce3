// Time in frames, and the format that an engine is built for.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "engine/simd/signal.h"
#include "engine/simd/target.h"

namespace polebank {

/// A count of frames, or the frame at which something happens.
using Frame = std::int64_t;

/// Later than any real frame, with room left to add a duration.
inline constexpr Frame kNever = std::numeric_limits<Frame>::max() / 2;

constexpr int offsetInSlice(Frame frame) {
  return static_cast<int>(frame & (kSliceFrames - 1));
}

constexpr Frame startOfSlice(Frame frame) {
  return frame - offsetInSlice(frame);
}

/// Values that were first defined frame by frame, such as a pole, mean what they do at this rate.
inline constexpr int kReferenceRate = 48'000;

/// What the output does past full scale.
enum class Overs : std::uint8_t { kLimit, kClip };

struct Format {
  int rate = 48'000;
  int channels = 2;
  SimdTarget simd = bestSimdTarget();
  int threads = 1;  ///< that may render; see Helpers
  int inputs = 0;   ///< channels that come in
  Overs overs = Overs::kLimit;

  /// A mono device gets both sides too; they are folded on the way out.
  [[nodiscard]] int mixChannels() const { return channels < 2 ? 2 : channels; }

  [[nodiscard]] Frame frames(double seconds) const { return std::llround(seconds * rate); }
  [[nodiscard]] double seconds(Frame frames) const { return static_cast<double>(frames) / rate; }
};

}  // namespace polebank
