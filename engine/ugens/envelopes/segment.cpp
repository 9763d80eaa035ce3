#include "engine/ugens/envelopes/segment.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/ugens/buses.h"

namespace polebank {
namespace {

constexpr float kStraightestCurve = 0.001F;

/// Past this, a curve is counted from its steep end, so that e^x cannot overflow.
constexpr float kSteepCurve = 30;

double signedRoot(double x) {
  return std::copysign(std::sqrt(std::abs(x)), x);
}

/// What stands in for a shape that is too slight to tell, or has no way between these levels.
EnvelopeShape shapeThatFits(EnvelopeShape shape, float from, float to, float curve) {
  using enum EnvelopeShape;
  if (from == to) return kStep;
  if (shape == kCurve && !(std::abs(curve) >= kStraightestCurve)) return kLinear;
  if (shape == kExponential && to == 0) return kStep;
  if (shape == kExponential && (from == 0 || (from < 0) != (to < 0))) return kLinear;
  return shape;
}

bool countsFromStart(EnvelopeShape shape, float from, float to, float curve) {
  if (shape == EnvelopeShape::kWelch) return from < to;
  if (shape == EnvelopeShape::kCurve && std::abs(curve) > kSteepCurve) return curve < 0;
  return std::abs(from) < std::abs(to);
}

}  // namespace

EnvelopeShape envelopeShapeOf(float number) {
  const int index = indexWithin(number, static_cast<int>(EnvelopeShape::kHold) + 1);
  return index < 0 ? EnvelopeShape::kLinear : static_cast<EnvelopeShape>(index);
}

EnvelopeSegment EnvelopeSegment::between(float from, float to, int frames, EnvelopeShape shape,
                                         float curve) {
  using enum EnvelopeShape;
  frames = std::max(frames, 1);
  shape = frames == 1 ? kLinear : shapeThatFits(shape, from, to, curve);
  const bool isFromStart = countsFromStart(shape, from, to, curve);
  const double near = isFromStart ? from : to;
  const double far = isFromStart ? to : from;
  const auto going = [&](Form form, double nearX, double farX, double base, double scale) {
    const double slope = (farX - nearX) / (isFromStart ? -frames : frames);
    const bool grows = form == Form::kCurve || form == Form::kGrowth;
    return EnvelopeSegment{.left = frames,
                           .origin = isFromStart ? frames : 0,
                           .form = form,
                           .anchor = static_cast<float>(nearX),
                           .slope = static_cast<float>(slope),
                           .base = static_cast<float>(base),
                           .scale = static_cast<float>(scale),
                           .growth = grows ? static_cast<float>(std::expm1(-slope)) : 0,
                           .end = to};
  };
  const double bend = isFromStart ? curve : -curve;
  switch (shape) {
    case kStep: return going(Form::kLine, 0, 0, to, 0);
    case kHold: return going(Form::kHeld, 0, 0, from, 0);
    case kExponential: return going(Form::kGrowth, 0, std::log(far / near), 0, near);
    case kSine: return going(Form::kSineSquared, 0, 0.25, near, far - near);
    case kWelch: return going(Form::kSine, 0, 0.25, near, far - near);
    case kCurve: return going(Form::kCurve, 0, bend, near, (far - near) / std::expm1(bend));
    case kSquared: return going(Form::kSquare, signedRoot(near), signedRoot(far), 0, 1);
    case kCubed: return going(Form::kCube, std::cbrt(near), std::cbrt(far), 0, 1);
    default: return going(Form::kLine, 0, 1, near, far - near);
  }
}

float EnvelopeSegment::levelWith(double framesLeft) const {
  const float x = anchor + slope * static_cast<float>(framesLeft - origin);
  const auto sine = [x] { return std::sin(2 * std::numbers::pi_v<float> * x); };
  switch (form) {
    case Form::kCurve: return base + scale * std::expm1(x);
    case Form::kGrowth: return scale * std::exp(x);
    case Form::kSine: return base + scale * sine();
    case Form::kSineSquared: return base + scale * sine() * sine();
    case Form::kSquare: return x * std::abs(x);
    case Form::kCube: return x * x * x;
    default: return base + scale * x;
  }
}

}  // namespace polebank
