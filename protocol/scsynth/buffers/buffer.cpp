#include "protocol/scsynth/buffers/buffer.h"

#include <new>

#include "engine/refusal.h"

namespace polebank::protocol::scsynth {
namespace {

std::size_t checkedSamples(std::int64_t frames, int channels, std::size_t room) {
  if (frames > Buffer::kMaxSamples / channels) {
    throw Refusal("{} frames of {} channels are past the limit of {} samples in a buffer", frames,
                  channels, Buffer::kMaxSamples);
  }
  const auto samples = static_cast<std::size_t>(frames * channels);
  if (samples > room / sizeof(float)) {
    throw Refusal(
        "it needs {} MiB, and all buffers together may have only three quarters of the machine's "
        "memory, of which {} MiB are left",
        samples * sizeof(float) >> 20U, room >> 20U);
  }
  return samples;
}

DelayMemory memoryForSamples(std::size_t samples) {
  try {
    return DelayMemory(samples);
  } catch (const std::bad_alloc&) {
    throw Refusal("the machine has no memory for {} samples", samples);
  }
}

}  // namespace

Buffer::Buffer(std::int64_t frames, int channels, double rate, std::size_t room)
    : size_(checkedSamples(frames, channels, room)),
      memory_(memoryForSamples(size_)),
      shape_{memory_.data(), static_cast<int>(frames), channels, rate},
      asPlayed_(shape_) {}

}  // namespace polebank::protocol::scsynth
