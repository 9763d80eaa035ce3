#include "engine/ugens/buffers/tape.h"

#include <algorithm>

namespace polebank {

TapeHead::TapeHead(const Tape& tape, std::span<const double> positions,
                   Interpolation interpolation) noexcept
    : tape_(tape), positions_(positions), interpolation_(interpolation) {
  if (positions.size() < kSliceFrames) return;
  const int last = tape.buffer().frames - 3;
  int outside = 0;
  int between = 0;
  for (int i = 0; i < kSliceFrames; ++i) {
    frames_[i] = static_cast<int>(positions[i]);
    fractions_[i] = static_cast<float>(positions[i] - frames_[i]);
    outside |= static_cast<int>(frames_[i] < 1) | static_cast<int>(frames_[i] > last);
    between |= static_cast<int>(fractions_[i] != 0);
  }
  isInside_ = outside == 0;
  if (between == 0) interpolation_ = Interpolation::kNone;
  if (!isInside_ || interpolation_ != Interpolation::kCubic) return;
  for (int i = 0; i < kSliceFrames; ++i) {
    const float x = fractions_[i];  // these are `cubicBetween`, sorted by its samples
    weights_[0][i] = ((1 - 0.5F * x) * x - 0.5F) * x;
    weights_[1][i] = (1.5F * x - 2.5F) * x * x + 1;
    weights_[2][i] = ((2 - 1.5F * x) * x + 0.5F) * x;
    weights_[3][i] = (0.5F * x - 0.5F) * x * x;
  }
}

void TapeHead::read(int channel, LaneColumn<float> out) const noexcept {
  const float* const samples = tape_.buffer().samples + channel;
  const std::ptrdiff_t step = tape_.buffer().channels;
  if (!isInside_) {
    readAnywhere(channel, out);
  } else if (interpolation_ == Interpolation::kNone) {
    for (int i = 0; i < kSliceFrames; ++i) out[i] = samples[frames_[i] * step];
  } else if (interpolation_ == Interpolation::kLinear) {
    for (int i = 0; i < kSliceFrames; ++i) {
      const float* const at = samples + frames_[i] * step;
      out[i] = *at + fractions_[i] * (at[step] - *at);
    }
  } else {
    for (int i = 0; i < kSliceFrames; ++i) {
      const float* const at = samples + frames_[i] * step;
      out[i] = (weights_[0][i] * at[-step] + weights_[1][i] * *at) +
               (weights_[2][i] * at[step] + weights_[3][i] * at[2 * step]);
    }
  }
}

void TapeHead::readAnywhere(int channel, LaneColumn<float> out) const noexcept {
  const SoundBuffer& buffer = tape_.buffer();
  const float* const samples = buffer.samples + channel;
  const std::ptrdiff_t step = buffer.channels;
  const int frames = buffer.frames;
  const auto nearEnd = [&](int frame) {
    return samples[step *
                   (tape_.loops() ? (frame + frames) % frames : std::clamp(frame, 0, frames - 1))];
  };
  for (std::ptrdiff_t i = 0; i < std::ssize(positions_); ++i) {
    const auto frame = static_cast<int>(positions_[i]);
    const auto fraction = static_cast<float>(positions_[i] - frame);
    const float* const at = samples + frame * step;
    if (interpolation_ == Interpolation::kNone || fraction == 0) {
      out[i] = *at;
    } else if (interpolation_ == Interpolation::kLinear) {
      out[i] = *at + fraction * ((frame + 1 < frames ? at[step] : nearEnd(frame + 1)) - *at);
    } else if (frame > 0 && frame + 2 < frames) {
      out[i] = cubicBetween(at[-step], *at, at[step], at[2 * step], fraction);
    } else {
      out[i] =
          cubicBetween(nearEnd(frame - 1), *at, nearEnd(frame + 1), nearEnd(frame + 2), fraction);
    }
  }
}

}  // namespace polebank
