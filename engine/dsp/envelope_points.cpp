#include "engine/dsp/envelope_points.h"

#include <cmath>

#include "engine/refusal.h"

namespace polebank {

EnvelopePoints::EnvelopePoints(std::span<const double> list, double holdAt, double loopFrom)
    : seconds{0}, curves{0}, hold(static_cast<int>(holdAt)), loop(static_cast<int>(loopFrom)) {
  if (list.size() < 4 || list.size() % 3 != 1) {
    throw Refusal(
        "points are a first level, and then a level, a time and a curve for each point, as in "
        "\"0  1 0.01 0  0 0.5 -4\"; here there {} {}",
        list.size() == 1 ? "is only" : "are", list.size());
  }
  levels.push_back(static_cast<float>(list[0]));
  for (std::size_t i = 1; i < list.size(); i += 3) {
    if (list[i + 1] < 0) {
      throw Refusal("the time of point {} must be 0 or more, not {}", levels.size(), list[i + 1]);
    }
    if (std::abs(list[i + 2]) > kSteepest) {
      throw Refusal("the curve of point {} must be from {} to {}, not {}", levels.size(),
                    -kSteepest, kSteepest, list[i + 2]);
    }
    levels.push_back(static_cast<float>(list[i]));
    seconds.push_back(static_cast<float>(list[i + 1]));
    curves.push_back(static_cast<float>(list[i + 2]));
  }
  if (hold != holdAt || hold >= last()) {
    throw Refusal("hold must be a point before the last, from 0 to {}, not {}", last() - 1, holdAt);
  }
  if (loop != loopFrom || (loop != kNone && loop >= turn())) {
    throw Refusal("loop must be a point before point {}, where it turns back, not {}", turn(),
                  loopFrom);
  }
}

}  // namespace polebank
