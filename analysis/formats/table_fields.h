// The cells of a table of numbers, however a program or a spreadsheet chose to write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace polebank::analysis {

/// A tab, a semicolon, a bar, a comma, or a space for any run of blanks.
char separatorOf(const std::vector<std::string>& lines);

/// Without their quotes and outer blanks. Between blanks, a unit stays with what it follows.
std::vector<std::string> fieldsOf(std::string_view line, char separator);

/// A number whose points and commas are yet to be told apart, such as "-1.234,5 dB" or "2k".
struct Numeral {
  std::string digits;
  double scale = 1;

  static std::optional<Numeral> in(std::string_view field);

  /// The decimal mark, if it could not be one that groups thousands. Else 0.
  [[nodiscard]] char decimalMark() const;

  /// Nothing if the other mark does not group thousands.
  [[nodiscard]] std::optional<double> value(char decimalMark) const;
};

inline bool isNumber(std::string_view field) {
  return Numeral::in(field).has_value();
}

}  // namespace polebank::analysis
