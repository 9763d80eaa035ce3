#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "engine/audio/lane_rows.h"
#include "engine/format.h"

namespace polebank {

/// Values that single voices have in place of a Parameter, each with a straight ramp of its own:
///
///     value = target - slope * max(endsAt - time, 0)
///
/// A value counts only for the note that it was set for, so a new note needs no clearing.
class VoiceValues {
 public:
  enum Row : std::uint8_t { kOwner, kTarget, kSlope, kEndsAt, kRows };

  VoiceValues(int packs, int lanes) : rows_(kRows, packs, lanes) {}

  /// What the kOwner row holds for a note. It is never the 0 that the row starts with.
  static constexpr std::uint32_t ownerOf(std::uint32_t serial) { return ~serial; }

  /// `time` is on the clock of `Run::time`. `shared` is the value of a voice that has none yet.
  [[nodiscard]] float valueAt(int voice, std::uint32_t serial, float time, float shared) noexcept {
    const float left = std::max(rows_.at(voice, kEndsAt) - time, 0.0F);
    return isOwn(voice, serial) ? rows_.at(voice, kTarget) - rows_.at(voice, kSlope) * left
                                : shared;
  }

  void change(int voice, std::uint32_t serial, float time, float shared, float target,
              Frame frames) noexcept {
    const float from = valueAt(voice, serial, time, shared);
    const auto length = static_cast<float>(frames);
    rows_.at(voice, kOwner) = std::bit_cast<float>(ownerOf(serial));
    rows_.at(voice, kTarget) = target;
    rows_.at(voice, kSlope) = frames > 0 ? (target - from) / length : 0;
    rows_.at(voice, kEndsAt) = time + length;
  }

  /// For a gain: drops to `share` of its target, and ramps back up.
  void riseFrom(int voice, std::uint32_t serial, float time, float share, Frame frames) noexcept {
    const float target = isOwn(voice, serial) ? rows_.at(voice, kTarget) : 1;
    change(voice, serial, time, 0, share * target, 0);
    change(voice, serial, time, 0, target, frames);
  }

  /// Follows the clock as it is set back by `frames`.
  void rewind(int packs, int lanes, float frames) noexcept {
    for (int pack = 0; pack < packs; ++pack) {
      float* endsAt = rows_.row(pack, kEndsAt);
      for (int lane = 0; lane < lanes; ++lane) endsAt[lane] = std::max(endsAt[lane] - frames, 0.0F);
    }
  }

  [[nodiscard]] LaneRows& rows() noexcept { return rows_; }

 private:
  [[nodiscard]] bool isOwn(int voice, std::uint32_t serial) noexcept {
    return std::bit_cast<std::uint32_t>(rows_.at(voice, kOwner)) == ownerOf(serial);
  }

  LaneRows rows_;
};

}  // namespace polebank
