#pragma once

#include <vector>

#include "tests/support/studio.h"

namespace polebank::test {

/// The frames at which a sound rises above 0 or falls back.
inline std::vector<int> gateEdges(const Samples& sound) {
  std::vector<int> edges;
  for (int n = 0; n < std::ssize(sound); ++n) {
    if ((sound[n] > 0) != (n > 0 && sound[n - 1] > 0)) edges.push_back(n);
  }
  return edges;
}

/// What `probe` gives for `frames` from the end of an hour at 133 beats a minute, which is beat
/// 7,980 exactly. The transport is told that it began an hour ago.
inline Samples afterAnHour(const std::string& node, Frame frames, const Format& format) {
  Studio studio(format);
  studio.engine().controller().setTransport(
      {.since = -format.frames(3'600), .fromBpm = 133, .bpm = 133});
  studio.send("/new /main/x " + node + "\n/connect /main/x /main/out/left");
  return studio.play(frames).left();
}

/// The first frame at or after each edge of two beats of triplets, at 133 beats a minute.
inline std::vector<int> tripletEdgesAt133() {
  std::vector<int> edges(12);
  for (int half = 0; half < 12; ++half) edges[half] = (half * 10 * kRate + 132) / 133;
  return edges;
}

}  // namespace polebank::test
