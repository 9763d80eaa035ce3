#include "analysis/formats/curve_table.h"

#include <algorithm>
#include <map>
#include <span>
#include <sstream>

#include "analysis/formats/table_fields.h"
#include "engine/refusal.h"
#include "protocol/pole/text_encoding.h"

namespace polebank::analysis {
namespace {

using Fields = std::vector<std::string>;

constexpr double kMostDecibels = 400;

struct Row {
  std::size_t line;
  Fields fields;
};

struct Table {
  Fields headings;  ///< in lower case; there may be none
  std::vector<Row> rows;
};

struct Columns {
  std::size_t hertz = 0;
  std::size_t level = 1;
  double scale = 1;
};

bool mentions(const std::string& text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [&](auto word) { return text.find(word) != std::string::npos; });
}

bool namesFrequency(const std::string& heading) {
  return mentions(heading, {"freq", "hz", "hertz"});
}

bool isNumber(const std::string& field) {
  return Numeral::in(field).has_value();
}

std::vector<std::string> linesOf(std::string text) {
  const auto replace = [&](std::string_view from, char to) {
    std::string plain;
    for (std::size_t i = 0; i < text.size();) {
      const bool matches = text.compare(i, from.size(), from) == 0;
      plain += matches ? to : text[i];
      i += matches ? from.size() : 1;
    }
    text = plain;
  };
  for (const std::string_view minus : {"\u2212", "\u2013"}) replace(minus, '-');
  for (const std::string_view space : {"\u00a0", "\u202f", "\u2009", "\ufeff"}) replace(space, ' ');
  if (text.starts_with("GraphicEQ:")) {  // Equalizer APO's, all on one line
    replace("GraphicEQ:", ' ');
    replace(";", '\n');
  }
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// Where the comment's mark is, if the whole line is one. A spreadsheet's error is none.
std::size_t commentMarkIn(std::string_view line) {
  const std::size_t first = std::min(line.find_first_not_of(" \t\""), line.size());
  const auto startsWithAny = [&](std::initializer_list<std::string_view> starts) {
    return std::ranges::any_of(starts,
                               [&](auto start) { return line.substr(first).starts_with(start); });
  };
  const bool isComment =
      startsWithAny({"#", "*", "%", "//", "; ", "```"}) &&
      !startsWithAny({"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"});
  return isComment ? first : std::string::npos;
}

/// Blanks out the comments, and gives back those that were whole lines, without their marks.
std::vector<std::string> takeComments(std::vector<std::string>& lines) {
  std::vector<std::string> comments(lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) {
    std::string& line = lines[i];
    if (const std::size_t mark = commentMarkIn(line); mark != std::string::npos) {
      comments[i] = line.substr(mark + 1);
      line.clear();
    }
    line.resize(std::min(line.find(" #"), line.size()));
  }
  return comments;
}

/// The last of the lines above the table that can be its headings.
Fields headingsAmong(std::vector<Fields> preamble, std::size_t width, char separator) {
  Fields headings;
  for (Fields& fields : preamble) {
    for (std::string& field : fields) field = lowerCase(field);
    const bool isWideEnough = fields.size() >= (&fields == &preamble.back() ? 2 : width);
    if (isWideEnough && std::ranges::any_of(fields, namesFrequency)) headings = fields;
  }
  // Sentences above a table of blank-separated numbers are no headings.
  return separator == ' ' && headings.size() != width ? Fields{} : headings;
}

/// A decimal comma between commas makes two fields of one.
void checkCommas(const Table& table) {
  const std::size_t width = table.rows.front().fields.size();
  for (const Row& row : table.rows) {
    const std::size_t count = row.fields.size();
    const bool isOdd = table.headings.empty() ? count != width : count > table.headings.size();
    if (isOdd && std::ranges::all_of(row.fields, isNumber)) {
      throw Refusal("line {} has {} fields, unlike those above; put decimal commas in quotes",
                    row.line, count);
    }
  }
}

Table tableOf(std::vector<std::string> lines) {
  const std::vector<std::string> comments = takeComments(lines);
  const char separator = separatorOf(lines);
  Table table;
  std::vector<Fields> preamble;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    Fields fields = fieldsOf(lines[i], separator);
    const bool startsWithNumber = !fields.empty() && isNumber(fields.front());
    const bool hasTwo = separator != ' ' && std::ranges::count_if(fields, isNumber) >= 2;
    const bool isRow = hasTwo || (startsWithNumber && fields.size() > 1);
    if (table.rows.empty() && !isRow) {
      preamble.push_back(fieldsOf(lines[i] + comments[i], separator));
    } else if (!fields.empty() && std::ranges::count(preamble, fields) == 0) {
      table.rows.push_back({i + 1, std::move(fields)});
    }
  }
  if (table.rows.empty()) throw Refusal("there are no rows with a frequency and a level in it");

  table.headings = headingsAmong(preamble, table.rows.front().fields.size(), separator);
  if (separator == ',') checkCommas(table);
  return table;
}

std::size_t namedColumn(const Fields& headings, const std::string& name) {
  const auto found =
      std::ranges::find_if(headings, [wanted = lowerCase(name)](const auto& heading) {
        return heading == wanted || heading.starts_with(wanted + " ") ||
               heading.starts_with(wanted + "(");
      });
  if (found != headings.end()) return found - headings.begin();
  if (name.size() < 4 && name.find_first_not_of("0123456789") == std::string::npos &&
      std::stoi(name) > 0) {
    return std::stoul(name) - 1;
  }
  if (headings.empty()) throw Refusal("it has no headings, so --column must be a number from 1");
  throw Refusal("there is no column {}{}", quote(name),
                printable(suggest(name, {headings.begin(), headings.end()}), 300));
}

Columns columnsOf(const Table& table, const std::string& levelName) {
  const Fields& first = table.rows.front().fields;
  const Fields& headings = table.headings;
  Columns columns;
  const auto isFilled = [](const std::string& field) { return !field.empty(); };
  columns.hertz = headings.empty()
                      ? std::ranges::find_if(first, isFilled) - first.begin()
                      : std::ranges::find_if(headings, namesFrequency) - headings.begin();
  columns.level = columns.hertz + 1;
  if (!headings.empty() && mentions(headings[columns.hertz], {"khz"})) columns.scale = 1000;
  // The first that is headed as a level; failing that, the first after the frequency that can be.
  int bestRank = 0;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    if (i == columns.hertz || mentions(headings[i], {"phase", "deg"})) continue;
    const bool isLevel =
        mentions(headings[i], {"db", "spl", "gain", "level", "mag", "ampl", "raw"});
    const int rank = isLevel ? 2 : static_cast<int>(i > columns.hertz || headings.size() == 2);
    if (rank > bestRank) std::tie(bestRank, columns.level) = std::pair{rank, i};
  }
  if (!levelName.empty()) columns.level = namedColumn(headings, levelName);
  if (columns.level == columns.hertz) throw Refusal("--column names the frequencies");
  return columns;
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

}  // namespace

GainCurve readCurve(std::string bytes, const TableOptions& options) {
  Table table = tableOf(linesOf(protocol::decodeText(std::move(bytes))));
  const Columns columns = columnsOf(table, options.column);
  std::erase_if(table.rows, [&](const Row& row) {  // a Fourier transform's first bin
    const Numeral hertz = numeralIn(row, columns.hertz, "frequency");
    return hertz.value('.') == 0 || hertz.value(',') == 0;
  });
  const char given = options.decimal == "comma" ? ',' : '.';
  const char mark = options.decimal.empty() ? decimalMarkOf(table, columns) : given;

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

}  // namespace polebank::analysis
