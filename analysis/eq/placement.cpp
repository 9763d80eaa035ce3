// The two ways of section F.4 to choose where the sections go.
#include <algorithm>
#include <cmath>

#include "analysis/eq/fit.h"

namespace polebank::analysis {
namespace {

using eq::Mode;

/// With its halfway points at `low` and `high`.
eq::Section peakBetween(double low, double hertz, double high) {
  return {Mode::kPeak, hertz, 1, std::clamp(hertz / (high - low), 0.3, 15.0)};
}

void settle(Equaliser& equaliser, const GainCurve& target, const FitOptions& options) {
  fitGains(equaliser, target);
  if (options.refines) refine(equaliser, target, options.mostBoost);
}

/// The curve's ends and turning points, without its smallest wiggles.
GainCurve extremaOf(const GainCurve& curve, const FitOptions& options) {
  GainCurve extrema{curve.front()};
  for (std::size_t i = 1; i + 1 < curve.size(); ++i) {
    if ((curve[i].y - extrema.back().y) * (curve[i + 1].y - curve[i].y) < 0)
      extrema.push_back(curve[i]);
  }
  extrema.push_back(curve.back());
  while (extrema.size() > 2) {
    const auto rise = [&](std::size_t i) { return std::abs(extrema[i + 1].y - extrema[i].y); };
    std::size_t least = 0;
    for (std::size_t i = 1; i + 1 < extrema.size(); ++i) least = rise(i) < rise(least) ? i : least;
    if (std::ssize(extrema) <= options.sections && rise(least) > options.tolerance) break;
    const auto first = static_cast<std::ptrdiff_t>(least);
    extrema.erase(extrema.begin() + std::max<std::ptrdiff_t>(first, 1),
                  extrema.begin() + std::min(first + 2, std::ssize(extrema) - 1));
  }
  return extrema;
}

/// Where the curve is halfway from one of its extrema to the next.
double halfwayBetween(const GainCurve& curve, Point from, Point to) {
  const auto isPast = [&](Point point) {
    return point.x > from.x && std::abs(point.y - from.y) >= std::abs(point.y - to.y);
  };
  return std::ranges::find_if(curve, isPast)->x;
}

/// Algorithm 1: a peak on each extremum, and a shelf at either end.
Equaliser onExtrema(const GainCurve& target, const FitOptions& options, int rate) {
  const GainCurve extrema = extremaOf(target, options);
  double edge = halfwayBetween(target, extrema[0], extrema[1]);
  Equaliser equaliser{rate, 0, {{Mode::kLowShelf, edge, 1}}};
  for (std::size_t i = 1; i + 1 < extrema.size(); ++i) {
    const double next = halfwayBetween(target, extrema[i], extrema[i + 1]);
    equaliser.sections.push_back(peakBetween(edge, extrema[i].x, next));
    edge = next;
  }
  if (extrema.size() > 2) equaliser.sections.push_back({Mode::kHighShelf, edge, 1});
  settle(equaliser, target, options);
  return equaliser;
}

/// A peak on the largest error, as wide as it takes that to halve or turn, and the shelves that
/// would cover it.
std::array<eq::Section, 3> candidatesFor(const GainCurve& error) {
  const Point top = largestOf(error);
  const std::ptrdiff_t middle = std::ranges::find(error, top.x, &Point::x) - error.begin();
  const auto edge = [&](std::ptrdiff_t step) {
    constexpr double kTurn = 0.1;  // of the peak; a smaller rise is noise
    std::ptrdiff_t i = middle;
    double least = 1;
    while (i + step >= 0 && i + step < std::ssize(error) && least > 0.5) {
      const double share = error[i + step].y / top.y;
      if (share > least + kTurn) break;
      least = std::min(least, share);
      i += step;
    }
    return error[i].x;
  };
  return {peakBetween(edge(-1), top.x, edge(1)), eq::Section{Mode::kLowShelf, edge(1), 1},
          eq::Section{Mode::kHighShelf, edge(-1), 1}};
}

/// Algorithm 2: one section at a time, each where it is most needed.
Equaliser greedily(const GainCurve& target, const FitOptions& options, int rate) {
  Equaliser best{rate};
  fitGains(best, target);
  for (int count = 0; count < options.sections; ++count) {
    const Equaliser before = best;
    const GainCurve error = before.shortfall(target);
    if (std::abs(largestOf(error).y) <= options.tolerance) break;
    for (const eq::Section& section : candidatesFor(error)) {
      Equaliser tried = before;
      tried.sections.push_back(section);
      settle(tried, target, options);
      if (rootMeanSquare(tried.shortfall(target)) < rootMeanSquare(best.shortfall(target)))
        best = tried;
    }
    if (best.sections.size() == before.sections.size()) break;
  }
  return best;
}

/// Once the sections have moved, an early one may no longer be needed.
void prune(Equaliser& equaliser, const GainCurve& target, const FitOptions& options) {
  const auto isCloseEnough = [&](const Equaliser& tried) {
    return std::abs(largestOf(tried.shortfall(target)).y) <= options.tolerance;
  };
  for (auto i = std::ssize(equaliser.sections); i-- > 0;) {
    const bool isIdle = std::abs(equaliser.sections[i].gain) < options.tolerance / 2;
    if (!isIdle && !isCloseEnough(equaliser)) continue;
    Equaliser without = equaliser;
    without.sections.erase(without.sections.begin() + i);
    settle(without, target, options);
    if (isIdle || isCloseEnough(without)) equaliser = without;
  }
}

/// A low shelf is the opposite high shelf and a level. This picks the one that spares the middle.
void turnShelvesOutward(Equaliser& equaliser) {
  for (eq::Section& section : equaliser.sections) {
    const Mode outward = section.hertz < 1000 ? Mode::kLowShelf : Mode::kHighShelf;
    if (section.mode == Mode::kPeak || section.mode == outward) continue;
    equaliser.level += section.gain;
    section = {outward, section.hertz, -section.gain};
  }
}

/// The numbers as a patch will print them, so that the error that is reported is the patch's own.
void roundSections(Equaliser& equaliser) {
  const auto rounded = [](double value, double steps) {
    return std::round(value * steps) / steps + 0.0;  // which is never -0
  };
  for (eq::Section& section : equaliser.sections) {
    section = {section.mode, rounded(section.hertz, 10), rounded(section.gain, 100),
               rounded(section.q, 1000)};
  }
}

/// Least squares only leans on the limit. This turns down what still passes it.
void limitBoost(Equaliser& equaliser, double mostBoost) {
  constexpr int kMostRounds = 50;
  const auto top = [&] { return highestOf(equaliser.response(96)); };
  for (int round = 0; round < kMostRounds && !equaliser.sections.empty(); ++round) {
    const Point peak = top();
    const double excess = peak.y - mostBoost;
    const auto boostOf = [&](const eq::Section& section) {
      return section.decibelsAt(peak.x, equaliser.rate);
    };
    eq::Section& culprit = *std::ranges::max_element(equaliser.sections, {}, boostOf);
    if (excess < 0.05 || boostOf(culprit) < 0.05) break;
    culprit.gain *= std::max(0.0, 1 - excess / boostOf(culprit));
    roundSections(equaliser);
  }
  equaliser.level -= std::max(0.0, top().y - mostBoost);
}

}  // namespace

Equaliser fitEqualiser(const GainCurve& target, const FitOptions& options, int rate) {
  Equaliser fitted = (options.algorithm == "extrema" ? onExtrema : greedily)(target, options, rate);
  prune(fitted, target, options);
  turnShelvesOutward(fitted);
  roundSections(fitted);
  limitBoost(fitted, options.mostBoost);
  std::ranges::sort(fitted.sections, {}, &eq::Section::hertz);
  return fitted;
}

}  // namespace polebank::analysis
