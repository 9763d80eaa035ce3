// Reads a table of frequency and level, as REW, AutoEq, Audacity or a spreadsheet exports it.
#pragma once

#include <string>
#include <vector>

#include "analysis/curve/gain_curve.h"
#include "analysis/formats/curve_columns.h"

namespace polebank::analysis {

struct TableOptions {
  ColumnChoice column;
  std::string decimal = {};  ///< "point" or "comma", where the table leaves it open
};

struct CurveTable {
  GainCurve curve;
  Columns columns;
  std::vector<std::string> warnings;  ///< of rows that were left out
};

/// Throws a Refusal that names the line.
CurveTable readCurve(Lines lines, const TableOptions& options = {});

}  // namespace polebank::analysis
