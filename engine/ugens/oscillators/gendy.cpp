// Xenakis's dynamic stochastic synthesis: a polygon whose corners each take a random step, in
// height and in time, whenever their turn comes (Formalized Music, chapters 9, 13 and 14).
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>

#include "engine/refusal.h"
#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

constexpr int kMostCorners = 4'096;

/// From -1 to 1: a distribution's quantile at `chance`, cut short as `shape` says, and scaled.
float gendyStep(float distribution, float shape, float chance) {
  enum Distribution : std::uint8_t {
    kCauchy = 1,
    kLogistic,
    kSecant,
    kArcsine,
    kExponential,
    kOwn
  };
  constexpr float kQuarterTurn = std::numbers::pi / 2;
  constexpr float kReach = 0.999F;  // short of where the tails are infinite
  shape = shape > 1e-4F ? std::min(shape, 1.0F) : 1e-4F;
  const float centred = 2 * chance - 1;
  const auto scaled = [](auto curve, float end, float way) {
    return curve(end * way) / curve(end);
  };
  const auto tangent = [](float x) { return std::tan(x); };
  switch (wholePart(distribution)) {
    case kCauchy: return scaled(tangent, std::atan(10 * shape), centred);
    case kLogistic: return scaled([](float x) { return std::atanh(x); }, 0.998F * shape, centred);
    case kSecant: {
      const float part = scaled(tangent, kReach * kQuarterTurn * shape, chance);
      return 2 * std::log1p(kReach * (part - 1)) / std::log1p(-kReach) - 1;
    }
    case kArcsine:
      return scaled([](float x) { return std::sin(x); }, kQuarterTurn * shape, centred);
    case kExponential:
      return 2 * scaled([](float x) { return std::log1p(-x); }, kReach * shape, chance) - 1;
    case kOwn: return 2 * shape - 1;
    default: return centred;
  }
}

/// Between `low` and 1.
float mirrored(float x, float low) {
  const float span = 1 - low;
  return std::isfinite(x) ? low + std::abs(std::remainder(x - low, 2 * span)) : 0;
}

/// Gendy2's walks on scsynth turn positive below -1, which is much of its sound.
float flipped(float x) {
  return x < -1 && x >= -2 ? -x : mirrored(x, -1);
}

enum class GendyKind : std::uint8_t { kFree, kSecondOrder, kTuned };

template <GendyKind kKind>
struct GendyRule {
  static constexpr bool kIsTuned = kKind == GendyKind::kTuned;

  enum FirstInput : std::uint8_t {
    kHeightDistribution,
    kTimeDistribution,
    kHeightShape,
    kTimeShape,
    kLowestHertz
  };

  /// A tuned one has only one frequency.
  enum LaterInput : std::uint8_t {
    kHighestHertz = kIsTuned ? kLowestHertz : kLowestHertz + 1,
    kHeightScale,
    kTimeScale,
    kCorners,
    kCornersInUse,
    kLehmerFactor,
    kLehmerOffset
  };

  /// Of a corner, in memory.
  enum Field : std::uint8_t { kHeight, kTime, kHeightStep, kTimeStep, kFields };

  float begin(const LaneFrame& now) {
    const std::span memory = now.run.memory(now.lane);
    for (std::size_t i = 0; i < memory.size(); ++i) {
      memory[i] = i % kFields == kTime ? chance(now) : 2 * chance(now) - 1;
    }
    corners = std::min(std::max(wholePart(now.setting(kCorners)), 1),
                       static_cast<int>(memory.size() / kFields));
    way = 1;
    return 0;
  }

  float step(const LaneFrame& now) {
    if (corners == 0) return 0;
    if (way >= 1) {
      if constexpr (kIsTuned) {
        turnInTune(now);
      } else {
        turnFreely(now);
      }
    }
    const auto value = static_cast<float>(from + (to - from) * std::min(way, 1.0));
    way += pace;
    return value;
  }

  void turnFreely(const LaneFrame& now) {
    const int count = cornersInUse(now);
    corner = (corner + 1) % count;
    const std::span fields = fieldsOf(now, corner);
    walk(now, fields);
    from = std::exchange(to, fields[kHeight]);
    const double hertz =
        std::lerp(now.setting(kLowestHertz), now.setting(kHighestHertz), fields[kTime]);
    way -= 1;
    pace = hertz > 0 ? std::min(hertz * count / now.rate, 1.0) : kSlowestPace;
  }

  /// The corners share out one period, and those that get less than a frame are passed over.
  void turnInTune(const LaneFrame& now) {
    double spareFrames = pace > 0 ? (way - 1) / pace : 0;
    for (int turns = 0; turns <= kMostCorners; ++turns) {
      if (corner == 0) beginPeriod(now);
      const double frames = (fieldsOf(now, corner)[kTime] + kShortestTime) * framesPerTime;
      corner = (corner + 1) % cornersInPeriod;
      from = std::exchange(to, corner == 0 ? 0 : fieldsOf(now, corner)[kHeight]);
      pace = 1 / frames;
      way = spareFrames * pace;
      if (way < 1) return;
      spareFrames -= frames;
    }
  }

  void beginPeriod(const LaneFrame& now) {
    const double hertz = now.setting(kLowestHertz);
    const double period = hertz > 0 ? std::clamp(now.rate / hertz, 2.0, 1e9) : 1 / kSlowestPace;
    cornersInPeriod = std::min(cornersInUse(now), wholePart(period));
    double total = 0;
    for (int i = 0; i < cornersInPeriod; ++i) {
      walk(now, fieldsOf(now, i));
      total += fieldsOf(now, i)[kTime] + kShortestTime;
    }
    framesPerTime = period / total;
  }

  void walk(const LaneFrame& now, std::span<float> fields) {
    constexpr bool kIsSecondOrder = kKind == GendyKind::kSecondOrder;
    float up = gendyStep(now.setting(kHeightDistribution), now.setting(kHeightShape),
                         kIsSecondOrder ? lehmerChance(now) : chance(now));
    float on = gendyStep(now.setting(kTimeDistribution), now.setting(kTimeShape), chance(now));
    if constexpr (kIsSecondOrder) {
      up = fields[kHeightStep] = flipped(fields[kHeightStep] + up);
      on = fields[kTimeStep] = flipped(fields[kTimeStep] + on);
    }
    const float height = fields[kHeight] + now.setting(kHeightScale) * up;
    fields[kHeight] = kKind == GendyKind::kFree ? mirrored(height, -1) : flipped(height);
    fields[kTime] = mirrored(fields[kTime] + now.setting(kTimeScale) * on, 0);
  }

  float chance(const LaneFrame& now) { return static_cast<float>(now.random(draws++)); }

  [[nodiscard]] float lehmerChance(const LaneFrame& now) const {
    return std::abs(std::fmod(to * now.setting(kLehmerFactor) + now.setting(kLehmerOffset), 1.0F));
  }

  [[nodiscard]] int cornersInUse(const LaneFrame& now) const {
    const int wanted = wholePart(now.setting(kCornersInUse));
    return wanted >= 1 && wanted <= corners ? wanted : corners;
  }

  static std::span<float> fieldsOf(const LaneFrame& now, int index) {
    return now.run.memory(now.lane).subspan(static_cast<std::size_t>(index) * kFields, kFields);
  }

  static constexpr double kSlowestPace = 1e-4;  ///< for no frequency, so that it reads one again
  static constexpr double kShortestTime = 0.01;

  double way;  ///< along the side, from 0 to 1
  double pace;
  double framesPerTime;
  float from;
  float to;
  int corners;
  int corner;
  int cornersInPeriod;
  std::uint32_t draws;
};

template <GendyKind kKind>
class Gendy final : public LaneRuleUgen<GendyRule<kKind>> {
 public:
  using Rule = GendyRule<kKind>;

  explicit Gendy(const UgenSetup& setup)
      : LaneRuleUgen<Rule>(setup, {.hasMemory = true, .sizeInputs = {Rule::kCorners}}) {}

  [[nodiscard]] double floatsNeeded(std::span<const float> sizes) const override {
    if (sizes[0] > kMostCorners) {
      throw Refusal("a Gendy can have {} control points, not {}", kMostCorners, sizes[0]);
    }
    return std::max(wholePart(sizes[0]), 1) * int{Rule::kFields};
  }
};

}  // namespace

UgenTypes describeGendyUgens() {
  return {{"Gendy1", "ak", 10, 1, makeUgen<Gendy<GendyKind::kFree>>},
          {"Gendy2", "ak", 12, 1, makeUgen<Gendy<GendyKind::kSecondOrder>>},
          {"Gendy3", "ak", 9, 1, makeUgen<Gendy<GendyKind::kTuned>>, 0,
           "Its lines meet, where scsynth's jump, so it has less buzz."}};
}

}  // namespace polebank
