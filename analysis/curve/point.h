#pragma once

namespace polebank::analysis {

struct Point {
  double x;
  double y;
};

}  // namespace polebank::analysis
