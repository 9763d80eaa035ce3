#pragma once

#include <string>
#include <vector>

#include "analysis/chart/chart.h"

namespace polebank::analysis {

/// Where `value` lies on an axis, from 0 at its low end to 1 at its high end.
double fractionAlong(const Axis& axis, double value);

struct Tick {
  double value;
  std::string label;
};

/// Round values within an axis, at most about `most` of them.
std::vector<Tick> ticksOf(const Axis& axis, int most);

}  // namespace polebank::analysis
