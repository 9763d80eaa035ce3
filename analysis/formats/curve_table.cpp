#include "analysis/formats/curve_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <map>

#include "analysis/formats/table_fields.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

constexpr double kMostDecibels = 400;

/// Equalizer APO's GraphicEQ has its whole table on one line.
Lines unfoldGraphicEq(Lines lines) {
  constexpr std::string_view kCommand = "graphiceq:";
  const auto found = std::ranges::find_if(lines, [&](const std::string& line) {
    return lowerCase(trimmed(line)).starts_with(kCommand);
  });
  if (found == lines.end()) return lines;
  Lines rows = fieldsOf(trimmed(*found).substr(kCommand.size()), ';');
  // An editor may have wrapped it.
  for (auto line = found + 1; line != lines.end(); ++line) {
    for (const std::string& row : fieldsOf(*line, ';')) rows.push_back(row);
  }
  return rows;
}

/// What programs write where they have no level, or one of silence.
bool isPlaceholder(const std::string& field) {
  constexpr std::array<std::string_view, 11> kPlaceholders{
      "?", "-", "--", "nan", "-nan", "na", "n/a", "#n/a", "null", "-inf", "-infinity"};
  return std::ranges::count(kPlaceholders, lowerCase(field)) > 0;
}

/// The lower of the two values that a number may have, before its decimal mark is known.
double leastValueOf(const std::string& field) {
  const Numeral numeral = Numeral::in(field).value_or(Numeral{});
  return std::min(numeral.value('.').value_or(HUGE_VAL), numeral.value(',').value_or(HUGE_VAL));
}

/// Cuts off the text and any further tables below the curve. A slip of the hand within the curve
/// stays, so that it is refused.
void cutFooter(std::vector<Row>& rows, const Columns& columns, std::vector<std::string>& warnings) {
  const auto isPoint = [&](const Row& row) {
    return isNumber(row[columns.hertz]) &&
           (isNumber(row[columns.level]) || isPlaceholder(row[columns.level]));
  };
  const auto end = std::ranges::find_if_not(rows, isPoint);
  if (end == rows.begin() || end == rows.end()) return;
  const Row& last = *(end - 1);
  const std::string first = (*end)[columns.hertz];
  const bool startsWithDigit = std::isdigit(static_cast<unsigned char>(first[0])) != 0;
  const bool isAfterGap = end->line > last.line + 1;
  const bool isHalfRight = isNumber(first) || (startsWithDigit && isNumber((*end)[columns.level]));
  if (isHalfRight && !isAfterGap) return;

  if (const auto next = std::find_if(end, rows.end(), isPoint); next != rows.end()) {
    const std::string hertz = (*next)[columns.hertz];
    const bool startsAgain =
        hertz == rows.front()[columns.hertz] ||
        ((isAfterGap || next - end > 1) && leastValueOf(hertz) < leastValueOf(last[columns.hertz]));
    if (!startsAgain) return;
    warnings.push_back(
        fmt::format("another table begins at line {}, and only the first is used", next->line));
  }
  rows.erase(end, rows.end());
}

void dropPlaceholders(std::vector<Row>& rows, const Columns& columns,
                      std::vector<std::string>& warnings) {
  const auto hasNoLevel = [&](const Row& row) { return isPlaceholder(row[columns.level]); };
  const auto first = std::ranges::find_if(rows, hasNoLevel);
  if (first == rows.end()) return;
  const std::string example =
      fmt::format("{} on line {}", quote((*first)[columns.level]), first->line);
  const std::size_t all = rows.size();
  const std::size_t count = std::erase_if(rows, hasNoLevel);
  if (count == all) throw Refusal("no row has a level, only the likes of {}", example);
  warnings.push_back(
      fmt::format("left out {} of {} rows for having no level, such as {}", count, all, example));
}

Numeral numeralIn(const Row& row, std::size_t column, std::string_view what) {
  if (column >= row.fields.size() || row.fields[column].empty()) {
    throw Refusal("line {} has no {} in column {}", row.line, what, column + 1);
  }
  const std::optional<Numeral> numeral = Numeral::in(row.fields[column]);
  if (!numeral) {
    throw Refusal("line {}: the {} {} is not a number", row.line, what, quote(row.fields[column]));
  }
  return *numeral;
}

/// "1.250" is settled by any number that can be read only one way, or by a level, since no level
/// runs to thousands, or by every frequency having the mark.
char decimalMarkOf(const Table& table, const Columns& columns) {
  const Row* doubtful = nullptr;
  bool allHaveMarks = true;
  char mark = '.';
  for (const Row& row : table.rows) {
    const Numeral hertz = numeralIn(row, columns.hertz, "frequency");
    const Numeral level = numeralIn(row, columns.level, "level");
    if (hertz.decimalMark() != 0) return hertz.decimalMark();
    if (const auto at = level.digits.find_last_of(".,"); at != std::string::npos)
      return level.digits[at];
    const std::size_t at = hertz.digits.find_first_of(".,");
    allHaveMarks = allHaveMarks && at != std::string::npos;
    if (at != std::string::npos) std::tie(doubtful, mark) = std::pair{&row, hertz.digits[at]};
  }
  if (doubtful == nullptr || allHaveMarks) return mark;
  throw Refusal(
      "line {}: {} may or may not be in thousands; give --decimal point or --decimal comma",
      doubtful->line, quote(doubtful->fields[columns.hertz]));
}

GainCurve curveOf(const Table& table, const Columns& columns, char mark) {
  std::map<double, double> levels;
  for (const Row& row : table.rows) {
    const auto read = [&](std::size_t column, std::string_view what, double scale) {
      Numeral numeral = numeralIn(row, column, what);
      numeral.scale = std::max(numeral.scale, scale);
      if (const std::optional<double> value = numeral.value(mark)) return *value;
      throw Refusal("line {}: {} does not fit the table's decimal mark, which is '{}'", row.line,
                    quote(row.fields[column]), mark);
    };
    const double hertz = read(columns.hertz, "frequency", columns.scale);
    const double level = read(columns.level, "level", 1);
    if (hertz < 0 || std::abs(level) > kMostDecibels) {
      throw Refusal("line {}: {} Hz at {} dB cannot be right; frequency comes first, then level",
                    row.line, hertz, level);
    }
    if (levels.try_emplace(hertz, level).first->second != level) {
      throw Refusal("line {} gives {} Hz a second level; a file must hold one curve", row.line,
                    hertz);
    }
  }
  if (levels.size() < 2) throw Refusal("a curve needs at least two frequencies above 0");
  GainCurve curve;
  for (const auto& [hertz, level] : levels) curve.push_back({hertz, level});
  return curve;
}

}  // namespace

CurveTable readCurve(Lines lines, const TableOptions& options) {
  Table table = tableOf(unfoldGraphicEq(std::move(lines)));
  const Columns columns = columnsOf(table, options.column);
  std::vector<std::string> warnings;
  // Another channel's columns may be longer.
  std::erase_if(table.rows, [&, first = table.rows.front().line](const Row& row) {
    return row.line > first && row[columns.hertz].empty() && row[columns.level].empty();
  });
  cutFooter(table.rows, columns, warnings);
  checkCommas(table);
  std::erase_if(table.rows, [&](const Row& row) {  // a Fourier transform's first bin
    const Numeral hertz = numeralIn(row, columns.hertz, "frequency");
    return hertz.value('.') == 0 || hertz.value(',') == 0;
  });
  dropPlaceholders(table.rows, columns, warnings);
  const char given = options.decimal == "comma" ? ',' : '.';
  const char mark = options.decimal.empty() ? decimalMarkOf(table, columns) : given;
  return {curveOf(table, columns, mark), columns, warnings};
}

}  // namespace polebank::analysis
