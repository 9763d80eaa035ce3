// LFGauss. It serves as an envelope of any length, so its position is a double.
#include <cmath>
#include <cstdint>

#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

struct GaussRule {
  enum Input : std::uint8_t { kSeconds, kWidth, kCentre, kLoops, kDoneAction };

  float begin(const LaneFrame& now) {
    position = -1;
    return valueAt(now);
  }

  float step(const LaneFrame& now) {
    if (position - now.setting(kCentre) > 1) {
      if (now.setting(kLoops) > 0) {
        position -= 2;
      } else {
        now.run.finish(now.lane, now.setting(kDoneAction));
      }
    }
    const float value = valueAt(now);
    const double frames = now.setting(kSeconds) * now.rate;
    position += frames > 1 ? 2 / frames : 2;
    return value;
  }

  [[nodiscard]] float valueAt(const LaneFrame& now) const {
    const float widths = static_cast<float>(position - now.setting(kCentre)) / now.setting(kWidth);
    return std::isnan(widths) ? 0 : std::exp(-0.5F * widths * widths);
  }

  double position;
};

}  // namespace

UgenTypes describeGaussUgens() {
  return {{"LFGauss", "ak", 5, 1, makeLaneRuleWithEffect<GaussRule>}};
}

}  // namespace polebank
