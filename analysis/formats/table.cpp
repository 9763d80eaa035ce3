#include "analysis/formats/table.h"

#include <algorithm>

#include "analysis/formats/table_fields.h"
#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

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
Lines takeComments(Lines& lines) {
  Lines comments(lines.size());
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

/// An analyser's export has a line such as "Left,,Right," with each name over its first column.
Fields channelsAmong(const std::vector<Fields>& preamble, std::size_t width) {
  for (const Fields& fields : preamble) {
    Fields channels;
    for (const std::string& field : fields) {
      const std::string name = lowerCase(field.substr(0, field.find(' ')));
      channels.push_back(name.empty() && !channels.empty() ? channels.back() : name);
    }
    if (channels.size() > 2 && channels[0] == "left" && channels[1] == "left" &&
        channels.back() == "right") {
      channels.resize(width, "right");
      return channels;
    }
  }
  return {};
}

}  // namespace

bool namesFrequency(const std::string& heading) {
  return mentions(heading, {"freq", "hz", "hertz"});
}

Table tableOf(Lines lines) {
  const Lines comments = takeComments(lines);
  const char separator = separatorOf(lines);
  Table table;
  table.separator = separator;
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
  if (table.rows.empty())
    throw Refusal("there are no rows with a frequency and a level in it, and no filters");

  table.headings = headingsAmong(preamble, table.rows.front().fields.size(), separator);
  table.channels = channelsAmong(preamble, table.headings.size());
  return table;
}

void checkCommas(const Table& table) {
  if (table.separator != ',') return;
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

}  // namespace polebank::analysis
