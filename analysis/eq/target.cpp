#include "analysis/eq/target.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

constexpr double kTargetPointsPerOctave = 24;

/// A level further from 0 dB is the sound pressure or headroom of a measurement, not a wanted gain.
constexpr double kMostLevel = 24;

/// Silence begins this far below the loud part of a curve. A loudspeaker cannot be lifted from so
/// deep, but a curve that is to be followed may fall further on purpose.
constexpr double kSilenceToInvert = 40;
constexpr double kSilenceToFollow = 80;

GainCurve resampled(const GainCurve& curve, const TargetOptions& options, int rate) {
  const double low = std::max(curve.front().x, options.from);
  const double high = std::min({curve.back().x, options.to, 0.48 * rate});
  if (high < 1.25 * low) {
    throw Refusal(
        "the curve runs from {:g} to {:g} Hz, and less than a third of an octave of that "
        "lies between --from {:g} and --to {:g}, below half the rate",
        curve.front().x, curve.back().x, options.from, options.to);
  }
  GainCurve even = flatCurve(low, high, kTargetPointsPerOctave);
  for (Point& point : even) point.y = levelAround(curve, point.x, 1 / kTargetPointsPerOctave);
  return even;
}

/// The level that a tenth of the curve reaches, which one spike cannot raise.
double loudLevelOf(GainCurve even) {
  const auto tenth = even.begin() + std::ssize(even) / 10;
  std::ranges::nth_element(even, tenth, std::ranges::greater{}, &Point::y);
  return tenth->y;
}

}  // namespace

Target targetOf(GainCurve curve, const TargetOptions& options, int rate) {
  const double floor = loudLevelOf(resampled(curve, options, rate)) -
                       (options.inverts ? kSilenceToInvert : kSilenceToFollow);
  const auto isSilent = [floor](Point point) { return point.y < floor; };
  Target target;
  std::ranges::copy_if(curve, std::back_inserter(target.silence), [&](Point point) {
    return isSilent(point) && point.x >= options.from && point.x <= options.to;
  });
  std::erase_if(curve, isSilent);
  if (curve.size() < 2) throw Refusal("all of the curve but one point is silence");

  const GainCurve even = resampled(curve, options, rate);
  for (const Point& point : even) {
    const double level = levelAround(even, point.x, options.smoothing);
    target.gains.push_back({point.x, options.inverts ? -level : level});
  }
  return target;
}

void levelTargets(std::vector<Target>& targets, const TargetOptions& options, double mostBoost) {
  double mean = 0;
  for (const Target& target : targets) {
    mean += meanOf(target.gains) / static_cast<double>(targets.size());
  }
  const bool isLoudness = options.inverts || std::abs(mean) > kMostLevel || mean > mostBoost;
  for (Target& target : targets) {
    target.offset = isLoudness ? mean : 0;
    for (Point& point : target.gains) point.y -= target.offset;
    if (const Point peak = highestOf(target.gains); peak.y > mostBoost + 0.05) {
      target.cappedPeak = peak;
    }
    for (Point& point : target.gains) point.y = std::min(point.y, mostBoost);
  }
}

}  // namespace polebank::analysis
