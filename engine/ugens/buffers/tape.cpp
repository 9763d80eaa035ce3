#include "engine/ugens/buffers/tape.h"

#include <algorithm>

namespace polebank {

void Tape::read(std::span<const double> positions, Interpolation interpolation, int channel,
                Column<float> out) const noexcept {
  const float* const samples = buffer_.samples + channel;
  const std::ptrdiff_t step = buffer_.channels;
  const int frames = buffer_.frames;
  const auto nearEnd = [&](int frame) {
    return samples[step * (loops_ ? (frame + frames) % frames : std::clamp(frame, 0, frames - 1))];
  };
  for (std::ptrdiff_t i = 0; i < std::ssize(positions); ++i) {
    const auto frame = static_cast<int>(positions[i]);
    const auto fraction = static_cast<float>(positions[i] - frame);
    const float* const at = samples + frame * step;
    if (interpolation == Interpolation::kNone || fraction == 0) {
      out[i] = *at;
    } else if (interpolation == Interpolation::kLinear) {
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
