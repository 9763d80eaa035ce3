// Filters in columns, as REW's "formatted text" and AutoEq's README files have them.
#pragma once

#include <string>
#include <vector>

#include "analysis/formats/text_lines.h"

namespace polebank::analysis {

/// Whether a line has the headings of a frequency, a gain and a Q.
bool hasFilterTable(const Lines& lines);

/// The first such table and its preamp as the lines of a filter list, each in the place of its
/// row. Without a table, the lines stay as they are.
Lines unfoldFilterTable(const Lines& lines, std::vector<std::string>& warnings);

}  // namespace polebank::analysis
