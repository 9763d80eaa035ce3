#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/ugens/sound_buffer.h"
#include "engine/units/delay_memory.h"

namespace polebank::protocol::scsynth {

/// The memory of a buffer, which begins as silence. Any thread may make one. Once it has its
/// number, only the Courier's work may touch its samples.
class Buffer {
 public:
  static constexpr std::int64_t kMaxSamples = std::int64_t{1} << 29U;

  /// Throws a Refusal past the limit, or if it needs more bytes than there is `room` for.
  Buffer(std::int64_t frames, int channels, double rate, std::size_t room = SIZE_MAX);

  [[nodiscard]] std::span<float> samples() const noexcept { return {memory_.data(), size_}; }

  // The rate and the open file can change, so each thread has its own view of them.
  [[nodiscard]] SoundBuffer& shape() noexcept { return shape_; }
  [[nodiscard]] SoundBuffer& asPlayed() noexcept { return asPlayed_; }

 private:
  std::size_t size_;
  DelayMemory memory_;
  SoundBuffer shape_;
  SoundBuffer asPlayed_;
};

}  // namespace polebank::protocol::scsynth
