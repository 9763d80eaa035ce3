// Reads a table of frequency and level, as REW, AutoEq, Audacity or a spreadsheet exports it.
#pragma once

#include <string>
#include <vector>

#include "analysis/chart/chart.h"

namespace polebank::analysis {

/// Hz in x and dB in y, by rising frequency.
using GainCurve = std::vector<Point>;

struct TableOptions {
  std::string column;   ///< of the levels, by its heading or its number from 1
  std::string decimal;  ///< "point" or "comma", where the table leaves it open
};

/// Throws a Refusal that names the line.
GainCurve readCurve(std::string bytes, const TableOptions& options = {});

}  // namespace polebank::analysis
