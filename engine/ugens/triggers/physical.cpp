// A bouncing ball and a mass on a spring. The constants were measured on scsynth.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>
#include <utility>

#include "engine/ugens/triggers/lane_rule.h"

namespace polebank {
namespace {

/// Ball gives its height, and TBall its speed on each bounce. Speeds are by the frame.
template <bool kGivesBounces>
struct BallRule {
  enum Input : std::uint8_t { kFloor, kGravity, kDamping, kFriction };

  float begin(const LaneFrame& now) {
    height = floor = now.in(kFloor);
    return step(now);
  }

  float step(const LaneFrame& now) {
    constexpr double kRestingPart = 0.005;  // of the reach of friction
    constexpr double kGripHertz = kGivesBounces ? 10'000 : 1'000;
    constexpr double kMostGrip = 1.5;  // at 2 it would be unstable
    const double gravity = now.setting(kGravity);
    const double reach = now.setting(kFriction) * gravity;
    const double floorSpeed = now.in(kFloor)-std::exchange(floor, now.in(kFloor));
    speed -= gravity / now.rate;
    height += speed;

    double bounce = 0;
    if (const double gap = height - floor; std::abs(gap) < reach * kRestingPart) {
      speed = 0;
      height = floor + gravity / now.rate;
    } else if (std::abs(gap) < reach) {
      const double grip = std::min(kGripHertz / now.rate, kMostGrip);
      speed += (floorSpeed - speed) * grip;
      height -= gap * grip;
    } else if (gap <= 0) {
      // A little chance keeps it from locking on to the frames.
      constexpr double kChance = kGivesBounces ? 1e-3 : 5e-5;
      bounce = (floorSpeed - speed) * (1 - now.setting(kDamping));
      speed = bounce + now.random(draws++) * kChance * gravity;
      height = floor - gap;
    }
    if (!(std::abs(height) < 1e30)) height = speed = bounce = 0;
    return static_cast<float>(kGivesBounces ? bounce : height);
  }

  double height;
  double speed;
  double floor;
  std::uint32_t draws;
};

/// Gives the force on the mass.
struct SpringRule {
  enum Input : std::uint8_t { kForce, kStiffness, kDamping };

  float step(const LaneFrame& now) {
    const double force = now.in(kForce)-place * now.setting(kStiffness);
    speed = (speed + force) * (1 - now.setting(kDamping));
    place += speed / now.rate;
    if (!(std::abs(place) < 1e30)) place = speed = 0;
    return static_cast<float>(force);
  }

  double place;
  double speed;
};

}  // namespace

UgenTypes describePhysicalUgens() {
  constexpr std::string_view kChaotic = "Its bounces are like scsynth's, but never the same.";
  return {{"Ball", "ak", 4, 1, kMakeLaneRule<BallRule<false>>, 0, kChaotic},
          {"TBall", "ak", 4, 1, kMakeLaneRule<BallRule<true>>, 0, kChaotic},
          {"Spring", "ak", 3, 1, kMakeLaneRule<SpringRule>}};
}

}  // namespace polebank
