#include "analysis/formats/filter_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "analysis/formats/table.h"
#include "analysis/formats/table_fields.h"

namespace polebank::analysis {
namespace {

struct FilterColumns {
  char separator;
  std::size_t count;  ///< also stands for a column that is not there
  std::size_t enabled;
  std::size_t type;
  std::size_t hertz;
  std::size_t gain;
  std::size_t q;
};

std::optional<FilterColumns> filterColumnsIn(const std::string& line) {
  if (line.find_first_of("qQ") == std::string::npos) return std::nullopt;
  for (const char separator : {'\t', '|', ';', ',', ' '}) {
    const Fields headings = fieldsOf(lowerCase(line), separator);
    const auto find = [&](std::initializer_list<std::string_view> names) -> std::size_t {
      const auto isNamed = [&](const std::string& heading) {
        return std::ranges::count(names, heading.substr(0, heading.find_first_of(" (_"))) > 0;
      };
      return std::ranges::find_if(headings, isNamed) - headings.begin();
    };
    const FilterColumns columns{separator,
                                headings.size(),
                                find({"enabled"}),
                                find({"type"}),
                                find({"fc", "freq", "frequency"}),
                                find({"gain"}),
                                find({"q"})};
    // A filter's own line has the same words, with numbers between them, and so may a sentence.
    const bool isHeading = line.find_first_of(":.") == std::string::npos &&
                           std::ranges::none_of(headings, isNumber) &&
                           !trimmed(line).starts_with('*');
    if (isHeading && std::max({columns.hertz, columns.gain, columns.q}) < columns.count) {
      return columns;
    }
  }
  return std::nullopt;
}

/// Empty for a row that is switched off or unused.
std::string filterLineOf(const Row& row, const FilterColumns& columns) {
  const auto cell = [&](std::size_t column) { return column < columns.count ? row[column] : ""; };
  const std::string type = columns.type < columns.count ? cell(columns.type) : "PK";
  const bool isOff = mentions(" false no off 0 ", {" " + lowerCase(cell(columns.enabled)) + " "});
  const bool isEmpty =
      std::ranges::count_if(row.fields, isNumber) < 2 && cell(columns.hertz).empty();
  if (isOff || isEmpty || lowerCase(type) == "none") return "";
  std::string gain = cell(columns.gain);
  std::string q = cell(columns.q);
  // Between blanks, the Q of a filter that has no gain slips into the gain's column.
  const bool mayHaveGain = mentions(lowerCase(type), {"pk", "pe", "modal", "ls", "hs", "shelf"});
  if (columns.separator == ' ' && !mayHaveGain && q.empty()) std::swap(gain, q);
  return fmt::format("Filter 1: ON {} Fc {}{}{}", type, cell(columns.hertz),
                     gain.empty() ? "" : " Gain " + gain, q.empty() ? "" : " Q " + q);
}

/// AutoEq says "apply preamp of -6.2 dB", with a figure for each number of filters. This takes the
/// lowest, which is safe with all of them.
std::string preampAmong(Lines::const_iterator first, Lines::const_iterator last) {
  std::optional<double> lowest;
  for (; first != last; ++first) {
    std::string line = lowerCase(*first);
    const std::size_t start = line.find("preamp");
    if (start == std::string::npos) continue;
    std::ranges::replace_if(line, [](char c) { return mentions("*:\t|", {{&c, 1}}); }, ' ');
    for (std::size_t end = line.find("db", start); end != std::string::npos;
         end = line.find("db", end + 1)) {
      const std::string before = trimmed(line.substr(0, end));
      const Numeral numeral = Numeral::in(before.substr(before.rfind(' ') + 1)).value_or(Numeral{});
      if (const auto gain = numeral.value(numeral.decimalMark() == ',' ? ',' : '.')) {
        lowest = std::min(*gain, lowest.value_or(*gain));
      }
    }
  }
  return lowest ? fmt::format("Preamp: {} dB", *lowest) : "";
}

bool isFilterHeading(const std::string& line) {
  return filterColumnsIn(line).has_value();
}

}  // namespace

bool hasFilterTable(const Lines& lines) {
  return std::ranges::any_of(lines, isFilterHeading);
}

Lines unfoldFilterTable(const Lines& lines, std::vector<std::string>& warnings) {
  const auto heading = std::ranges::find_if(lines, isFilterHeading);
  const auto columns = heading == lines.end() ? std::nullopt : filterColumnsIn(*heading);
  if (!columns) return lines;

  Lines list(heading - lines.begin());
  list.push_back(preampAmong(lines.begin(), heading));
  bool isFirstTable = true;
  for (auto line = heading + 1; line != lines.end(); ++line) {
    const Row row{list.size() + 1, fieldsOf(*line, columns->separator)};
    const bool isRow = std::ranges::any_of(row.fields, isNumber);
    isFirstTable = isFirstTable && !isFilterHeading(*line);
    list.push_back(isRow ? filterLineOf(row, *columns) : "");
    if (isFirstTable || list.back().empty()) continue;
    warnings.push_back(fmt::format(
        "a second table has filters from line {} on, and only the first is used", row.line));
    list.pop_back();
    break;
  }
  return list;
}

}  // namespace polebank::analysis
