#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "analysis/eq/fit.h"

namespace polebank::analysis {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kMostGain = 36;
constexpr double kLowestQ = 0.3;
constexpr double kHighestQ = 20;  ///< a narrower peak could hide between the target's points

/// A section's gain counts as an error this much smaller, so that two do not grow large to cancel.
constexpr double kGainWeight = 0.02;

/// And a boost past the limit counts as one this much larger.
constexpr double kExcessWeight = 10;

VectorXd levelsOf(const GainCurve& curve) {
  VectorXd levels(curve.size());
  std::ranges::transform(curve, levels.begin(), &Point::y);
  return levels;
}

VectorXd shapeOf(const eq::Section& section, const GainCurve& target, int rate) {
  VectorXd shape(target.size());
  std::ranges::transform(target, shape.begin(),
                         [&](Point point) { return section.decibelsAt(point.x, rate); });
  return shape;
}

/// A section's parameters in the terms that are fitted: dB, and the logarithms of Hz and q.
constexpr Index kParameters = 3;

eq::Section moved(eq::Section section, const Eigen::Vector3d& by) {
  section.gain += by[0];
  section.hertz *= std::exp(by[1]);
  section.q *= std::exp(by[2]);
  return section;
}

Equaliser moved(Equaliser equaliser, const VectorXd& by, const GainCurve& target) {
  equaliser.level += by[0];
  Index first = 1;
  for (eq::Section& section : equaliser.sections) {
    section = moved(section, by.segment<kParameters>(first));
    section.gain = std::clamp(section.gain, -kMostGain, kMostGain);
    section.hertz = std::clamp(section.hertz, target.front().x, target.back().x);
    // A peak that is nearly as wide as the spectrum is a shelf in disguise, and only at this rate.
    const double lowestQ = std::max(kLowestQ, 3 * section.hertz / equaliser.rate);
    section.q = std::clamp(section.q, lowestQ, kHighestQ);
    first += kParameters;
  }
  return equaliser;
}

/// The limit, at those frequencies where the equaliser passes it.
GainCurve brokenLimit(const Equaliser& equaliser, double mostBoost) {
  constexpr double kPointsPerOctave = 4;
  GainCurve limit;
  for (const Point& point : equaliser.response(kPointsPerOctave)) {
    if (point.y > mostBoost) limit.push_back({point.x, mostBoost});
  }
  return limit;
}

/// How the response at each point of `curve` moves with the level and each section's parameters.
MatrixXd slopesOf(const Equaliser& equaliser, const GainCurve& curve) {
  constexpr double kNudge = 1e-5;
  const Index count = std::ssize(equaliser.sections);
  MatrixXd slopes = MatrixXd::Ones(std::ssize(curve), 1 + kParameters * count);
  for (Index i = 0; i < count; ++i) {
    const VectorXd shape = shapeOf(equaliser.sections[i], curve, equaliser.rate);
    for (Index p = 0; p < kParameters; ++p) {
      const eq::Section nudged = moved(equaliser.sections[i], kNudge * Eigen::Vector3d::Unit(p));
      slopes.col(1 + kParameters * i + p) =
          (shapeOf(nudged, curve, equaliser.rate) - shape) / kNudge;
    }
  }
  return slopes;
}

double costOf(const Equaliser& equaliser, const GainCurve& target, double mostBoost) {
  double cost = levelsOf(equaliser.shortfall(target)).squaredNorm();
  for (const Point& excess : equaliser.shortfall(brokenLimit(equaliser, mostBoost)))
    cost += std::pow(kExcessWeight * excess.y, 2);
  for (const eq::Section& section : equaliser.sections)
    cost += std::pow(kGainWeight * section.gain, 2);
  return cost;
}

}  // namespace

double Equaliser::decibelsAt(double hertz) const {
  double sum = level;
  for (const eq::Section& section : sections) sum += section.decibelsAt(hertz, rate);
  return sum;
}

GainCurve Equaliser::shortfall(const GainCurve& target) const {
  GainCurve rest = target;
  for (Point& point : rest) point.y -= decibelsAt(point.x);
  return rest;
}

GainCurve Equaliser::response(double pointsPerOctave) const {
  GainCurve curve = flatCurve(eq::kLowestHertz, rate / 2.0, pointsPerOctave);
  for (const eq::Section& section : sections) curve.push_back({section.hertz, 0});
  std::ranges::sort(curve, {}, &Point::x);
  for (Point& point : curve) point.y = decibelsAt(point.x);
  return curve;
}

void fitGains(Equaliser& equaliser, const GainCurve& target) {
  // A section's shape changes a little with its gain, so the shapes are measured again.
  constexpr int kRounds = 6;
  const Index count = std::ssize(equaliser.sections);
  for (int round = 0; round < kRounds; ++round) {
    MatrixXd shapes = MatrixXd::Ones(std::ssize(target), count + 1);
    for (Index i = 0; i < count; ++i) {
      eq::Section section = equaliser.sections[i];
      if (std::abs(section.gain) < 0.01) section.gain = 0.01;  // a flat one has no shape
      shapes.col(i) = shapeOf(section, target, equaliser.rate) / section.gain;
    }
    MatrixXd normal = shapes.transpose() * shapes;
    normal.diagonal().head(count).array() += kGainWeight * kGainWeight;
    const VectorXd gains = normal.ldlt().solve(VectorXd(shapes.transpose() * levelsOf(target)));
    for (Index i = 0; i < count; ++i) {
      equaliser.sections[i].gain = std::clamp(gains[i], -kMostGain, kMostGain);
    }
    equaliser.level = gains[count];
  }
}

void refine(Equaliser& equaliser, const GainCurve& target, double mostBoost) {
  constexpr int kMostRounds = 60;
  const Index count = std::ssize(equaliser.sections);
  double cost = costOf(equaliser, target, mostBoost);
  double caution = 1;
  for (int round = 0; round < kMostRounds; ++round) {
    const GainCurve limit = brokenLimit(equaliser, mostBoost);
    GainCurve wanted = target;
    wanted.insert(wanted.end(), limit.begin(), limit.end());
    MatrixXd slopes = slopesOf(equaliser, wanted);
    VectorXd errors = levelsOf(equaliser.shortfall(wanted));
    slopes.bottomRows(std::ssize(limit)) *= kExcessWeight;
    errors.tail(std::ssize(limit)) *= kExcessWeight;
    MatrixXd normal = slopes.transpose() * slopes;
    VectorXd downhill = slopes.transpose() * errors;
    for (Index i = 0; i < count; ++i) {
      const Index gain = 1 + kParameters * i;
      normal(gain, gain) += kGainWeight * kGainWeight;
      downhill[gain] -= kGainWeight * kGainWeight * equaliser.sections[i].gain;
    }

    const double before = cost;
    while (cost == before && caution < 1e9) {
      MatrixXd damped = normal;
      damped.diagonal().array() += caution;
      const Equaliser tried = moved(equaliser, damped.ldlt().solve(downhill), target);
      const double triedCost = costOf(tried, target, mostBoost);
      caution *= triedCost < cost ? 0.25 : 4;
      if (triedCost < cost) std::tie(equaliser, cost) = std::pair{tried, triedCost};
    }
    if (cost > before * (1 - 1e-4)) return;
  }
}

}  // namespace polebank::analysis
