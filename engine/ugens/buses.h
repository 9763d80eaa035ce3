// The buses through which Synths hear each other.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "engine/format.h"
#include "engine/simd/aligned_floats.h"

namespace polebank {

/// Says in which slice each bus was last written, so that none ever has to be cleared.
class BusAges {
 public:
  explicit BusAges(int count) : written_(count, -kNever) {}

  void beginSlice(Frame first) noexcept { slice_ = first / kSliceFrames; }

  /// 0 if it was written in this slice, 1 if in the last, and so on.
  [[nodiscard]] std::int64_t age(int bus) const noexcept { return slice_ - written_[bus]; }
  void touch(int bus) noexcept { written_[bus] = slice_; }

 private:
  std::int64_t slice_ = 0;
  std::vector<std::int64_t> written_;
};

/// The device's outputs come first, and then its inputs.
class AudioBuses : public BusAges {
 public:
  static constexpr int kCount = 4'096;

  /// Silence, unless it was written at most `oldest` slices ago.
  [[nodiscard]] const float* read(int bus, int oldest = 0) noexcept {
    return samplesOf(bus >= 0 && bus < kCount && age(bus) <= oldest ? bus : kCount);
  }

  /// What it has so far in this slice, to be added to or replaced.
  [[nodiscard]] float* write(int bus) noexcept {
    if (age(bus) > 0) std::fill_n(samplesOf(bus), kSliceFrames, 0.0F);
    touch(bus);
    return samplesOf(bus);
  }

  AudioBuses() : BusAges(kCount) {}

 private:
  [[nodiscard]] float* samplesOf(int bus) noexcept { return samples_.data() + bus * kSliceFrames; }

  AlignedFloats samples_{(kCount + 1) * kSliceFrames};  ///< the last one stays silent
};

/// Only the audio thread writes them, but any thread may read their values.
class ControlBuses : public BusAges {
 public:
  static constexpr int kCount = 16'384;

  ControlBuses() : BusAges(kCount) {}

  [[nodiscard]] float read(int bus) const noexcept {
    return bus >= 0 && bus < kCount ? values_[bus].load(std::memory_order_relaxed) : 0;
  }

  void write(int bus, float value) noexcept {
    values_[bus].store(value, std::memory_order_relaxed);
    touch(bus);
  }

 private:
  std::vector<std::atomic<float>> values_ = std::vector<std::atomic<float>>(kCount);
};

/// A number from a signal, such as that of a bus or a buffer. It is -1 for anything that is not
/// from 0 up to `count`.
constexpr int indexWithin(float number, int count) {
  return number >= 0 && number < static_cast<float>(count) ? static_cast<int>(number) : -1;
}

}  // namespace polebank
