// Finds the headings and the rows of numbers among the lines of a text file.
#pragma once

#include <string>
#include <vector>

#include "analysis/formats/text_lines.h"

namespace polebank::analysis {

using Fields = std::vector<std::string>;

struct Row {
  std::size_t line;
  Fields fields;

  /// Empty beyond the row's end.
  [[nodiscard]] std::string operator[](std::size_t column) const {
    return column < fields.size() ? fields[column] : "";
  }
};

struct Table {
  char separator = ' ';
  Fields headings;  ///< in lower case; there may be none
  Fields channels;  ///< "left" or "right" for each column, if a line above the headings says so
  std::vector<Row> rows;  ///< from the first row of numbers to the end, a footer included
};

/// Throws a Refusal if there are no rows.
Table tableOf(Lines lines);

/// Whether a heading, in lower case, may be that of frequencies.
bool namesFrequency(const std::string& heading);

/// Throws a Refusal if a decimal comma between commas has made two fields of one.
void checkCommas(const Table& table);

}  // namespace polebank::analysis
