#include <algorithm>
#include <limits>
#include <numeric>

#include "analysis/locus/locus.h"

namespace polebank::analysis {
namespace {

using Roots = std::vector<Complex>;

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
constexpr int kFirstSteps = 64;
constexpr double kShortestStep = 0x1p-20;
constexpr double kLongestMove = 0.004;  ///< of the chart

/// Orders `roots` so that each follows the one of `before` that it is near, nearest pairs first.
/// One that has gone to infinity leaves a gap, for one that comes back.
Roots following(const Roots& before, Roots roots) {
  Roots ordered(before.size(), kNone);
  std::vector<std::size_t> open(before.size());
  std::iota(open.begin(), open.end(), 0);
  while (!open.empty() && !roots.empty()) {
    auto place = open.begin();
    auto root = roots.begin();
    double least = std::numeric_limits<double>::infinity();
    for (auto i = open.begin(); i != open.end(); ++i) {
      for (auto j = roots.begin(); j != roots.end(); ++j) {
        const double distance = std::norm(before[*i] - *j);
        if (distance < least) std::tie(least, place, root) = std::tuple{distance, i, j};
      }
    }
    ordered[*place] = *root;
    open.erase(place);
    roots.erase(root);
  }
  ordered.insert(ordered.end(), roots.begin(), roots.end());
  return ordered;
}

/// How far a root moves on the chart: 0 if out of sight, and infinite if it has no place at one
/// end.
double moveOf(Complex from, Complex to, const Plane& plane) {
  const auto isSeen = [](Point p) {
    return std::abs(p.x - 0.5) < 0.6 && std::abs(p.y - 0.5) < 0.6;
  };
  const Point a = plane.toFractions(plane.pointOf(from));
  const Point b = plane.toFractions(plane.pointOf(to));
  if (!isSeen(a) && !isSeen(b)) return 0;
  const double distance = std::hypot(a.x - b.x, a.y - b.y);
  return std::isnan(distance) ? std::numeric_limits<double>::infinity() : distance;
}

}  // namespace

std::vector<Point> trackRoots(const Sweep& sweep, const Plane& plane) {
  // Roots that stay bunched are found only roughly, and would ask for the shortest step for ever.
  constexpr int kMostSolves = 10'000;
  std::vector<Roots> steps{sweep(0).roots()};
  double step = 1.0 / kFirstSteps;
  int solves = 0;
  for (double done = 0; done < 1;) {
    const double next = std::min(done + step, 1.0);
    const Roots& before = steps.back();
    const Roots roots = following(before, sweep(next).roots());
    double move = 0;
    for (std::size_t i = 0; i < before.size(); ++i) {
      move = std::max(move, moveOf(before[i], roots[i], plane));
    }
    if (++solves < kMostSolves && move > kLongestMove && step > kShortestStep) {
      step /= 2;
      continue;
    }
    steps.push_back(roots);
    done = next;
    if (move < kLongestMove / 2 || solves >= kMostSolves)
      step = std::min(2 * step, 1.0 / kFirstSteps);
  }

  std::vector<Point> paths;
  for (std::size_t root = 0; root < steps.back().size(); ++root) {
    Complex last = kNone;
    for (const Roots& roots : steps) {
      if (root >= roots.size()) continue;
      // A root that passes through infinity must not be joined up across the chart.
      const bool leaps = std::abs(roots[root] - last) > plane.x.high - plane.x.low;
      if (leaps) paths.push_back({kNone, kNone});
      paths.push_back(plane.pointOf(roots[root]));
      last = roots[root];
    }
    paths.push_back({kNone, kNone});
  }
  return paths;
}

}  // namespace polebank::analysis
