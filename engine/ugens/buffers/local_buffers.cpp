// A Synth's own buffers, and the UGens that fill a buffer as the Synth starts.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <new>

#include "engine/refusal.h"
#include "engine/ugens/buffers/buffer_ugen.h"

namespace polebank {
namespace {

class LocalBuf final : public Ugen {
 public:
  explicit LocalBuf(const UgenSetup& setup)
      : Ugen({.hasMemory = true, .sizeInputs = {kChannels, kFrames}}), rate_(setup.format.rate) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    const bool hasSamples = sizes[kChannels] >= 1 && sizes[kFrames] >= 1;
    if (!hasSamples) return kHeadFloats;
    const double samples = std::floor(double{sizes[kChannels]}) * std::floor(sizes[kFrames]);
    if (samples > kMostSamples) {
      throw Refusal("its LocalBuf of {} samples is past the limit of {}", samples, kMostSamples);
    }
    return kHeadFloats + samples;
  }

  void process(UgenRun& run) const noexcept override {
    float* const row = run.steady();
    std::fill_n(row, run.pass.width, -1.0F);
    for (const int lane : run.active()) {
      const std::span<float> memory = run.memory(lane);
      const int room = static_cast<int>(memory.size()) - kHeadFloats;
      const int channels = std::max(wholePart(run.value(kChannels, lane)), 1);
      const int frames = std::clamp(wholePart(run.value(kFrames, lane)), 0, room / channels);
      LocalBuffer*& last = run.pass.synths.localBuffers[lane];
      const int number = last != nullptr ? last->number + 1 : World::kBufferCount;
      last = new (memory.data())
          LocalBuffer{{memory.data() + kHeadFloats, frames, channels, rate_}, number, last};
      row[lane] = static_cast<float>(number);
    }
  }

 private:
  static constexpr int kChannels = 0;
  static constexpr int kFrames = 1;
  static constexpr int kHeadFloats = 16;
  static constexpr int kMostSamples = 1 << 28;
  static_assert(sizeof(LocalBuffer) <= kHeadFloats * sizeof(float));

  double rate_;
};

/// Each LocalBuf brings its own memory, so there is nothing to set aside.
class MaxLocalBufs final : public Ugen {
 public:
  explicit MaxLocalBufs(const UgenSetup& /*setup*/) : Ugen({}) {}

  void process(UgenRun& run) const noexcept override {
    std::fill_n(run.steady(), run.pass.width, 0.0F);
  }
};

class SetBuf final : public BufferUgen {
 public:
  explicit SetBuf(const UgenSetup& /*setup*/) : BufferUgen(Kind::kReplace, {}) {}

 private:
  enum Input : std::uint8_t { kBuffer, kOffset, kCount, kFirstValue };

  void playLane(UgenRun& run, int lane) const noexcept override {
    const SoundBuffer* buffer = findToWrite(run, lane, run.value(kBuffer, lane));
    if (buffer == nullptr) return;
    const std::span<float> samples = samplesOf(*buffer);
    const std::ptrdiff_t offset = wholePart(run.value(kOffset, lane));
    const int count =
        std::min(wholePart(run.value(kCount, lane)), run.step.inputCount - kFirstValue);
    for (int i = 0; i < count; ++i) {
      if (offset + i < 0 || offset + i >= std::ssize(samples)) continue;
      samples[offset + i] = run.value(kFirstValue + i, lane);
    }
  }
};

class ClearBuf final : public BufferUgen {
 public:
  explicit ClearBuf(const UgenSetup& /*setup*/) : BufferUgen(Kind::kReplace, {}) {}

 private:
  void playLane(UgenRun& run, int lane) const noexcept override {
    // To touch all the pages of a long delay line at once could take several slices.
    const LocalBuffer* local = localBufferAt(run, lane, run.value(0, lane));
    if (local != nullptr && local->isBlank) return;
    const SoundBuffer* buffer = findToWrite(run, lane, run.value(0, lane));
    if (buffer != nullptr) std::ranges::fill(samplesOf(*buffer), 0.0F);
  }
};

}  // namespace

UgenTypes describeLocalBufferUgens() {
  return {
      {"LocalBuf", "i", 2, 1, makeUgen<LocalBuf>, 0, "It starts as silence, even without `clear`."},
      {"MaxLocalBufs", "i", 1, 1, makeUgen<MaxLocalBufs>},
      {"SetBuf", "i", 3, 1, makeUgen<SetBuf>},
      {"ClearBuf", "i", 1, 1, makeUgen<ClearBuf>}};
}

}  // namespace polebank
