#include <algorithm>

#include "analysis/locus/locus.h"
#include "analysis/plot/filter_plots.h"
#include "analysis/plot/resonant_filter.h"
#include "engine/control/checks.h"

namespace polebank::analysis {
namespace {

using Style = Series::Style;
using Variable = Plane::Variable;

Figure inRows(std::vector<Chart> charts) {
  const auto count = static_cast<int>(charts.size());
  return {std::move(charts), count == 4 ? 2 : std::min(count, 3)};
}

std::string nameOf(const Control& control, double value) {
  return fmt::format("{} {:g}", control.name, value);
}

/// The path of the pole with the highest Q.
std::vector<Point> dominantPath(const Sweep& sweep, const Plane& plane) {
  constexpr int kSteps = 300;
  std::vector<Point> path;
  for (int i = 0; i <= kSteps; ++i) {
    Point best{std::nan(""), 0};
    for (const Complex root : sweep(1.0 * i / kSteps).roots()) {
      if (const Point point = plane.pointOf(root); point.y > best.y) best = point;
    }
    const bool isAnotherPole = !path.empty() && std::abs(std::log(best.x / path.back().x)) > 0.1;
    if (isAnotherPole) path.push_back({std::nan(""), 0});
    path.push_back(best);
  }
  return path;
}

/// Adds a path. On warped axes paths run right across, and a legend would hide them, so each is
/// named where it has the least frequency and at least the Q of a pole that rings.
void addPath(Chart& chart, const Plane& plane, Series path) {
  std::optional<Point> label;
  for (const Point point : path.points) {
    const bool isSeen = point.x >= chart.x.low && point.y > 0.6;
    if (isSeen && (!label || point.x < label->x)) label = point;
  }
  const std::string name = plane.isWarped ? std::exchange(path.name, "") : "";
  chart.series.push_back(std::move(path));
  if (label && !name.empty()) chart.series.push_back({name, {*label}, Style::kGuide});
}

Sweep tuningSweep(const ResonantFilter& filter, double resonance) {
  return [=](double t) { return filter.characteristic(filter.tuning.at(t), resonance); };
}

Sweep resonanceSweep(const ResonantFilter& filter, double hertz) {
  return [=](double t) { return filter.characteristic(hertz, filter.resonance.at(t)); };
}

Series marksAt(const Polynomial& polynomial, const Plane& plane, std::string name, Style style) {
  Series marks{std::move(name), {}, style};
  for (const Complex root : polynomial.roots()) marks.points.push_back(plane.pointOf(root));
  return marks;
}

Plane planeFor(const LocusRequest& request, Variable variable, double reach) {
  reach = checkWithin("--reach", request.reach.value_or(reach), 1e-9, 1e12);
  return request.axes == "q" ? Plane::warped(variable, request.rate, reach)
                             : Plane::plain(variable, reach);
}

Chart unitLocus(const TypedUnit& unit, const LocusRequest& request) {
  const ResonantFilter filter = resonantFilter(unit);
  Plane plane = planeFor(request, Variable::kZLessOne, 1.1);
  if (!plane.isWarped && !request.reach) {  // room for the legend
    plane.x.low = -1.5;
    plane.y.high = 1.5;
  }
  const bool isInTuning = request.sweep == "tuning";
  const Control& held = isInTuning ? filter.resonance : filter.tuning;
  const Control& swept = isInTuning ? filter.tuning : filter.resonance;
  Chart chart = plane.chart(fmt::format("{}: {} from {:g} to {:g}", unit.title, swept.name,
                                        swept.low, std::round(swept.high)));
  std::vector<Series> starts;
  for (const double value : held.shown) {
    const Sweep sweep = isInTuning ? tuningSweep(filter, value) : resonanceSweep(filter, value);
    const std::string name = nameOf(held, value);
    const Series path = request.method == "taubin"
                            ? Series{name, shadeLocus(sweep, plane), Style::kDots}
                            : Series{name, trackRoots(sweep, plane)};
    if (isInTuning) {
      addPath(chart, plane, path);
    } else {
      chart.series.push_back(path);
    }
    if (!plane.isWarped) starts.push_back(marksAt(sweep(0), plane, name, Style::kCrosses));
  }
  chart.series.insert(chart.series.end(), starts.begin(), starts.end());
  return chart;
}

/// Far enough to show the roots of every term, where the locus starts, turns and ends.
double reachOf(const Equation& equation) {
  double furthest = equation.variable == 'z' ? 0.75 : 0;
  for (const Polynomial& term : equation.terms) {
    for (const Complex root : term.roots()) furthest = std::max(furthest, std::abs(root));
  }
  return furthest > 1e-9 ? std::min((equation.variable == 'z' ? 1.5 : 2.5) * furthest, 1e12) : 2;
}

Chart typedLocus(const LocusRequest& request) {
  constexpr double kMostK = 1e30;
  const Equation equation = parseEquation(request.equation);
  const double from = checkWithin("--from", request.from, -kMostK, kMostK);
  const double to = checkWithin("--to", request.to, -kMostK, kMostK);
  if (from >= to) throw Refusal("--from must be less than --to");
  const Plane plane =
      planeFor(request, equation.variable == 's' ? Variable::kS : Variable::kZ, reachOf(equation));
  // Even steps near 0, and equal ratios further out on either side.
  const double knee = 1e-12 * (to - from);
  const Sweep sweep = [&](double t) {
    const double k = knee * std::sinh(std::lerp(std::asinh(from / knee), std::asinh(to / knee), t));
    return equation.at(k);
  };
  Chart chart = plane.chart(request.equation);
  const auto name = fmt::format("k from {:g} to {:g}", from, to);
  chart.series.push_back(request.method == "taubin"
                             ? Series{name, shadeLocus(equation, from, to, plane), Style::kDots}
                             : Series{name, trackRoots(sweep, plane)});
  chart.series.push_back(marksAt(equation.terms.front(), plane, "k = 0", Style::kCrosses));
  chart.series.push_back(marksAt(equation.terms.back(), plane, "k infinite", Style::kCircles));
  return chart;
}

}  // namespace

Figure qFigure(const UnitRequest& request) {
  const Plane plane = Plane::warped(Variable::kZLessOne, request.rate);
  std::vector<Chart> charts;
  for (const TypedUnit& unit : unitsOf(request)) {
    const ResonantFilter filter = resonantFilter(unit);
    Chart& chart = charts.emplace_back(plane.chart(unit.title));
    for (const double hertz : filter.tuning.shown) {
      chart.series.push_back(
          {"", dominantPath(resonanceSweep(filter, hertz), plane), Style::kGuide});
    }
    for (const double value : filter.resonance.shown) {
      addPath(chart, plane,
              {nameOf(filter.resonance, value), dominantPath(tuningSweep(filter, value), plane)});
    }
  }
  return inRows(std::move(charts));
}

Figure locusFigure(const LocusRequest& request) {
  if (request.unit.empty() == request.equation.empty()) {
    throw Refusal("give either a unit or --equation, such as \"(s + 1)^4 + k\"");
  }
  if (request.unit.empty()) return {{typedLocus(request)}};
  std::vector<Chart> charts;
  for (const TypedUnit& unit : unitsOf(request)) charts.push_back(unitLocus(unit, request));
  return inRows(std::move(charts));
}

}  // namespace polebank::analysis
