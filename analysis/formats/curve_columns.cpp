#include "analysis/formats/curve_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "engine/refusal.h"

namespace polebank::analysis {
namespace {

bool namesLevel(const std::string& heading) {
  return mentions(heading, {"db", "spl", "gain", "level", "mag", "ampl", "raw"});
}

bool namesPhase(const std::string& heading) {
  return mentions(heading, {"phase", "deg"});
}

/// Whether "left" or "right", or its first letter, is one of the heading's words.
bool namesChannel(std::string heading, const std::string& channel) {
  std::ranges::replace_if(heading, [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  return !channel.empty() &&
         mentions(" " + heading + " ", {" " + channel + " ", " " + channel.substr(0, 1) + " "});
}

class Headings {
 public:
  explicit Headings(const Table& table) : plain_(table.headings), names_(table.headings) {
    for (std::size_t i = 0; i < table.channels.size(); ++i) {
      names_[i] = table.channels[i] + " " + names_[i];
    }
    const auto isFilled = [](const std::string& field) { return !field.empty(); };
    const Fields& first = table.rows.front().fields;
    firstFrequency_ = plain_.empty()
                          ? std::ranges::find_if(first, isFilled) - first.begin()
                          : std::ranges::find_if(plain_, namesFrequency) - plain_.begin();
  }

  [[nodiscard]] std::string nameOf(std::size_t column) const {
    return column < names_.size() ? names_[column] : "";
  }

  [[nodiscard]] bool holdsFrequencies(std::size_t column) const {
    const std::string name = nameOf(column);
    return column == firstFrequency_ ||
           (namesFrequency(name) && !namesLevel(name) && !mentions(name, {"resp"}));
  }

  /// Each channel of an analyser's export has frequencies of its own, just before its levels.
  [[nodiscard]] std::size_t frequencyColumnFor(std::size_t level) const {
    return level > 0 && holdsFrequencies(level - 1) ? level - 1 : firstFrequency_;
  }

  [[nodiscard]] std::size_t find(const std::string& name) const {
    const std::string wanted = lowerCase(name);
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (names_[i] == wanted || plain_[i] == wanted) return i;
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const bool begins =
          names_[i].starts_with(wanted + " ") || names_[i].starts_with(wanted + "(");
      if (begins && !holdsFrequencies(i)) return i;
    }
    if (name.size() < 4 && name.find_first_not_of("0123456789") == std::string::npos &&
        std::stoi(name) > 0) {
      return std::stoul(name) - 1;
    }
    if (names_.empty()) throw Refusal("it has no headings, so --column must be a number from 1");
    throw Refusal("there is no column {}{}", quote(name),
                  printable(suggest(name, {names_.begin(), names_.end()}), 300));
  }

  [[nodiscard]] std::size_t likeliest(const ColumnChoice& choice) const {
    // AutoEq's results hold the measurement, its distance from a target, and the correction.
    const std::string result = choice.isToBeInverted ? "error" : "equalization";
    if (std::ranges::count(plain_, "raw") > 0 && std::ranges::count(plain_, result) > 0) {
      return find(result);
    }
    std::size_t best = firstFrequency_ + 1;
    int bestRank = 0;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const int rank = rankOf(i, choice.channel);
      if (rank > bestRank) std::tie(bestRank, best) = std::pair{rank, i};
    }
    return best;
  }

 private:
  /// The wanted channel comes first, then a column headed as a level, then any that can be one.
  [[nodiscard]] int rankOf(std::size_t column, const std::string& channel) const {
    const std::string& name = names_[column];
    if (holdsFrequencies(column) || namesPhase(name)) return 0;
    const bool canBeLevel = column > firstFrequency_ || names_.size() == 2;
    return (namesChannel(name, channel) ? 3 : 0) + (namesLevel(name) ? 2 : int{canBeLevel});
  }

  Fields plain_;
  Fields names_;  ///< with each column's channel before it
  std::size_t firstFrequency_;
};

}  // namespace

Columns columnsOf(const Table& table, const ColumnChoice& choice) {
  const Headings headings(table);
  Columns columns;
  columns.level = choice.name.empty() ? headings.likeliest(choice) : headings.find(choice.name);
  columns.hertz = headings.frequencyColumnFor(columns.level);
  if (columns.level == columns.hertz) throw Refusal("--column names the frequencies");
  if (mentions(headings.nameOf(columns.hertz), {"khz"})) columns.scale = 1000;

  const std::string name = headings.nameOf(columns.level);
  columns.levelName = fmt::format("column {}", columns.level + 1);
  if (!name.empty()) columns.levelName += fmt::format(", {}", quote(name));
  const Fields& first = table.rows.front().fields;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const bool isRival = i != columns.level && !first[i].empty() && !headings.holdsFrequencies(i) &&
                         !namesPhase(headings.nameOf(i));
    columns.hasRivals = columns.hasRivals || isRival;
  }
  return columns;
}

}  // namespace polebank::analysis
