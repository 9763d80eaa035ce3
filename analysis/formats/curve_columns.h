// Which columns of a table hold the curve.
#pragma once

#include <string>

#include "analysis/formats/table.h"

namespace polebank::analysis {

struct ColumnChoice {
  std::string name;          ///< a heading or a number from 1, if the user gave one
  std::string channel = {};  ///< "left" or "right", to prefer a column that is headed so
  bool isToBeInverted = false;
};

struct Columns {
  std::size_t hertz = 0;
  std::size_t level = 1;
  double scale = 1;        ///< of the frequencies
  std::string levelName;   ///< its number and heading, safe to print
  bool hasRivals = false;  ///< whether another column might have been meant
};

/// Throws a Refusal if the column that was named is not there.
Columns columnsOf(const Table& table, const ColumnChoice& choice);

}  // namespace polebank::analysis
