// What a picture shows, apart from how it is drawn.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "analysis/curve/point.h"

namespace polebank::analysis {

struct Axis {
  std::string label;
  double low = 0;
  double high = 1;
  bool isLogarithmic = false;
};

struct Series {
  enum class Style : std::uint8_t {
    kLine,
    kGuide,  ///< thin and grey: a grid line or a unit circle, named at its last point
    kDots,
    kCrosses,
    kCircles
  };
  std::string name;           ///< for the legend; series of one name share a colour
  std::vector<Point> points;  ///< one that is not finite breaks a line
  Style style = Style::kLine;
};

/// A value at each cell of a grid that fills the axes, shown as a colour.
struct HeatMap {
  Axis scale;
  int columns = 0;
  std::vector<float> values;  ///< row by row from the bottom
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series = {};
  std::optional<HeatMap> heatMap = std::nullopt;
  bool isSquare = false;  ///< for the complex plane
};

/// Charts side by side, and then in further rows.
struct Figure {
  std::vector<Chart> charts;
  int columns = 1;
};

/// Throws a Refusal unless `path` ends in .svg or .png.
void checkPicturePath(const std::string& path);

/// Writes the whole file or none of it.
void save(const Figure& figure, const std::string& path);

}  // namespace polebank::analysis
