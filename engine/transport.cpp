#include "engine/transport.h"

#include <algorithm>

namespace polebank {

double Transport::bpmAt(Frame frame) const noexcept {
  if (frame >= since + glide) return bpm;
  if (frame <= since) return fromBpm;
  return fromBpm +
         (bpm - fromBpm) * static_cast<double>(frame - since) / static_cast<double>(glide);
}

double Transport::beatAt(Frame frame, int rate) const noexcept {
  if (!isRunning) return beat;
  const Frame gliding = std::min(frame - since, glide);
  const double area = (fromBpm + bpmAt(frame)) / 2 * static_cast<double>(gliding) +
                      bpm * static_cast<double>(frame - since - gliding);
  return beat + area / (60.0 * rate);
}

Transport Transport::then(Frame frame, double newBpm, Frame frames, int rate) const noexcept {
  return {frame,    beatAt(frame, rate), frames > 0 ? bpmAt(frame) : newBpm, newBpm, frames,
          isRunning};
}

}  // namespace polebank
